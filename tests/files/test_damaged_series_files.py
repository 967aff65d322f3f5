import hashlib
import json
import pickle
import random
import struct
from pathlib import Path

import pytest
from mutation import mutate

import poisson as ps

SAMPLE = Path(__file__).with_name("version-1.poisson").read_bytes()
HEADER_END = 32 + int.from_bytes(SAMPLE[24:32], "little")
HEADER, COLUMNS = SAMPLE[32:HEADER_END], SAMPLE[HEADER_END:-32]


def sealed(header, columns, version=1):
    """A file with a right checksum, built from the description in docs/files.md."""
    size = 32 + len(header) + len(columns) + 32
    content = b"\x89POISSON\r\n\x1a\n" + struct.pack("<IQQ", version, size, len(header)) + header + columns
    return content + hashlib.sha256(content).digest()


@pytest.fixture
def load(tmp_path):
    def load(data):
        (tmp_path / "copy.poisson").write_bytes(data)
        return ps.load(tmp_path / "copy.poisson")

    return load


def test_a_file_built_from_the_documented_format(load):
    ring = {"variables": ["e"], "angles": ["l"], "order": 5, "weights": {"e": 1}, "limits": {}}
    ring |= {"field": "rational", "cutoff": 0, "declarations": None}
    series = {"name": None, "ring": 0, "terms": 1, "order": 4, "limits": {}}
    header = json.dumps({"rings": [ring], "series": [series]}).encode()
    keys = b"\x01\x02" + b"\x02\x2c\x01" + b"\x01\x01"
    coefficients = b"\x00\x01\x01\xfd" + struct.pack("<Q", 1) + b"\x01\x08"
    loaded = load(sealed(header, keys + coefficients))
    assert (loaded, loaded.order) == (ps.Ring("e", "l", order=5)("-3/8*e**2*sin(300*l)"), 4)


def test_every_cut_is_detected(load):
    for size in range(len(SAMPLE)):
        with pytest.raises(ps.PoissonError, match=r"copy\.poisson is cut short"):
            load(SAMPLE[:size])


def test_a_flipped_bit_in_any_byte_is_detected(load):
    for place in range(len(SAMPLE)):
        damaged = bytearray(SAMPLE)
        damaged[place] ^= 1 << place % 8
        with pytest.raises(ps.PoissonError, match="damaged"):
            load(damaged)


def test_a_transfer_as_text_and_an_appendix_are_detected(load):
    with pytest.raises(ps.PoissonError, match="as if it were text"):
        load(SAMPLE.replace(b"\r\n", b"\n"))
    with pytest.raises(ps.PoissonError, match="damaged"):
        load(SAMPLE + b"\n")


def test_a_newer_version_asks_for_an_upgrade(load):
    with pytest.raises(ps.PoissonError, match=r"format version 3, .* up to version 2: upgrade"):
        load(sealed(b"anything", b"", version=3))


def test_no_code_runs(load, tmp_path):
    witness = tmp_path / "witness"

    class Trap:
        def __reduce__(self):
            return Path.touch, (witness,)

    with pytest.raises(ps.PoissonError, match=r"not a file that ps\.save wrote"):
        load(pickle.dumps(Trap()))
    code = f"__import__('pathlib').Path({str(witness)!r}).touch()"
    for place in places(json.loads(HEADER)):
        load_or_refuse(load, replaced(place, code))
    assert not witness.exists()


def test_columns_must_be_as_long_as_declared(load):
    with pytest.raises(ps.PoissonError, match="less than it declares"):
        load(sealed(HEADER, COLUMNS[:-1]))
    with pytest.raises(ps.PoissonError, match="more than it declares"):
        load(sealed(HEADER, COLUMNS + b"\0"))
    with pytest.raises(ps.PoissonError, match="less than it declares"):
        load(replaced(("series", 0, "terms"), 10**12))


def test_a_term_past_the_stored_order_is_not_dropped(load):
    with pytest.raises(ps.PoissonError, match="3 stored terms make a series of 2"):
        load(replaced(("series", 0, "order"), 2))


@pytest.mark.parametrize("trials", [400, pytest.param(8000, marks=pytest.mark.full)])
def test_fuzzed_content_under_a_right_checksum(load, trials):
    generator = random.Random(4)
    everywhere = list(places(json.loads(HEADER)))
    odd = [None, True, -1, 0, 3, 2**31, 10**30, 0.5, 1e999, float("nan"), "", "e", "1/0", "e e", [], [[]], {}]
    outcomes = set()
    for _ in range(trials):
        data = generator.choice(
            [
                sealed(mutate(HEADER, generator), COLUMNS),
                sealed(HEADER, mutate(COLUMNS, generator)),
                replaced(generator.choice(everywhere), generator.choice(odd)),
            ]
        )
        outcomes.add(load_or_refuse(load, data))
    assert outcomes == {"loaded", "refused"}


def load_or_refuse(load, data):
    try:
        load(data)
    except ps.PoissonError as error:
        assert "copy.poisson" in str(error)
        return "refused"
    return "loaded"


def places(node, above=()):
    """The path to every value in a JSON document."""
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield (*above, key)
            yield from places(node[key], (*above, key))


def replaced(place, value):
    node = document = json.loads(HEADER)
    for key in place[:-1]:
        node = node[key]
    node[place[-1]] = value
    return sealed(json.dumps(document).encode(), COLUMNS)
