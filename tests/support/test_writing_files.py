import pytest

import poisson as ps
from poisson.support.writing import require_writable

WRITERS = [
    require_writable,
    ps.Table("x", [(1,)]).write,
    lambda path: ps.save(path, ps.Ring("e").one),
    lambda path: ps.files.write_csv(path, ps.Ring("e").one),
]


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("path", ["x" * 300, "new/", "a\0b", "\ud800", "", None, "loop", "loop/a"], ids=ascii)
def test_a_hopeless_path_is_refused_and_nothing_is_written(tmp_path, monkeypatch, write, path):
    monkeypatch.chdir(tmp_path)
    if has_link := str(path).startswith("loop"):
        try:
            (tmp_path / "loop").symlink_to("loop")
        except OSError:
            pytest.skip("this user may not make symbolic links")
    with pytest.raises(ps.PoissonError):
        write(path)
    assert [entry.is_symlink() for entry in tmp_path.iterdir()] == [True] * has_link


def test_a_tilde_is_the_home_directory(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    ps.Table("x", [(1,)]).write("~/table.csv")
    assert (tmp_path / "table.csv").read_text() == "x\n1\n"


def test_text_that_is_not_unicode_leaves_the_old_file(tmp_path):
    path = tmp_path / "table.txt"
    path.write_text("old")
    with pytest.raises(ps.PoissonError, match="cannot write"):
        ps.Table("x", [("\udcff",)]).write(path)
    assert path.read_text() == "old"
