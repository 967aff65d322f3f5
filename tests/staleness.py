"""Whether a committed directory of tables still says what a fresh one does."""

import re
from collections import defaultdict
from decimal import Decimal

from poisson.tabulation import Tolerance, document, errata

_FLOAT = re.compile(r"-?\d+(?:\.\d*(?:e[+-]?\d+)?|e[+-]?\d+)")
_LATEX_EXPONENT = re.compile(r" ?(?:\{\\times\}|\\times|\\cdot) ?10\^\{(-?\d+)\}")
# Rules and column widths follow the lengths of the numbers.
_LAYOUT_LINE = re.compile(r"[- ]*|\\begin\{longtable\}.*|\\begingroup.*")


def stale_parts(committed, fresh, definitions):
    """A message for each file or section that is missing, left over or changed."""
    tolerances = {definition.name: definition.tolerance for definition in definitions}
    for definition in definitions:
        for check in definition.checks:
            key = f"errata {check.name}"
            tolerances[key] = _looser(tolerances.get(key), definition.tolerance)
    old, new = _parts(committed), _parts(fresh)
    messages = [f"{place} is missing" for place in new.keys() - old.keys()]
    messages += [f"{place} is no longer written" for place in old.keys() - new.keys()]
    for place in old.keys() & new.keys():
        (owner, before), (_, after) = old[place], new[place]
        if before != after:
            tolerance = tolerances.get(owner)
            is_rounded = not place.endswith((".csv", ".json"))
            if tolerance is None or not _agree(before, after, tolerance, is_rounded):
                messages.append(f"{place} has changed")
    return sorted(messages)


def _looser(first, second):
    if first is None or second is None:
        return first or second
    return Tolerance(max(first.relative, second.relative), max(first.absolute, second.absolute))


def _parts(directory):
    """(owner, text) by place. The errata page and the document are split into their sections."""
    parts = {}
    for path in directory.glob("*"):
        text = path.read_bytes().decode().replace("\r\n", "\n")  # as a checkout on Windows may have it
        if path.name == errata.FILE_NAME:
            sections = {f"errata {name}": section for name, section in errata.sections(text).items()}
        elif path.name == document.FILE_NAME:
            sections = document.sections(text)
        else:
            parts[path.name] = (path.stem, text)
            continue
        for key, section in sections.items():
            parts[f"{path.name} ({key})"] = (key.removeprefix("table "), section)
            text = text.replace(section, "")
        parts[path.name] = (None, text)
    return parts


def _agree(before, after, tolerance, is_rounded):
    """Lines are matched by what they hold besides floats, so terms of equal size may change places."""
    old, new = _floats_by_line(before), _floats_by_line(after)
    for words in old.keys() | new.keys():
        # A changed setting, such as a cutoff, may be far smaller than the tolerance of the rows.
        allowed = Tolerance(tolerance.relative) if words.startswith('"parameters"') else tolerance
        shared = min(len(old[words]), len(new[words]))
        for old_line, new_line in zip(old[words], new[words], strict=False):
            if not all(_close(*pair, allowed, is_rounded) for pair in zip(old_line, new_line, strict=True)):
                return False
        # A term at the cutoff may be there on one machine and not on another.
        for line in old[words][shared:] + new[words][shared:]:
            if not line or any(abs(number) > tolerance.absolute for number in line):
                return False
    return True


def _floats_by_line(text):
    lines = defaultdict(list)
    for line in _LATEX_EXPONENT.sub(r"e\1", text).splitlines():
        if not _LAYOUT_LINE.fullmatch(line):
            words = " ".join(_FLOAT.sub("#", line).split()).rstrip(",")
            lines[words].append([Decimal(number) for number in _FLOAT.findall(line)])
    return lines


def _close(old, new, tolerance, is_rounded):
    last_place = 10.0 ** min(old.as_tuple().exponent, new.as_tuple().exponent) if is_rounded else 0.0
    return abs(float(old - new)) <= tolerance.absolute + tolerance.relative * abs(float(old)) + last_place
