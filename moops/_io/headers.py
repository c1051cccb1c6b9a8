"""Telling a table's header from its titles, remarks and data, in the ways that people and programs write one."""

import re
from collections import Counter
from typing import TypeAlias

import attrs

from moops._io.cells import COMMENT_MARKS, folded, is_missing, is_number, starts_comment
from moops._io.delimiters import SAMPLE

LOG = "#evaluation"
"""The name of a log's first column."""
_UNIT = re.compile(r"\s*(-?|[\[(].*[\])]|%|[kmµ]?[gmsNW]|[kMG]?Pa)\s*")
"""A cell that gives away a row of units below the header."""

Rows: TypeAlias = list[tuple[int, list[str]]]


def filled(cells: list[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return max(place for place, cell in enumerate(cells, 1) if cell.strip())


def _opens_comment(cells: list[str], below: list[str]) -> bool:
    """A lone # above a column of row numbers is that column's name."""
    numbers_rows = filled(cells) == filled(below) and below[0].strip().isdecimal()
    return cells[0].startswith(("# ", "% ")) or (cells[0] in COMMENT_MARKS and not numbers_rows)


def _uncommented(cells: list[str]) -> list[str]:
    """A header without the "# " or "% " that NumPy or MATLAB writes in front of it."""
    return cells[1:] if cells[0] in COMMENT_MARKS else [re.sub("^[#%] ", "", cells[0]), *cells[1:]]


def _matches(names: set[str], cells: list[str]) -> int:
    """How many of the names a row has. Those that are numbers count only beside another, or if the row has all."""
    found = names & set(map(folded, cells))
    return len(found) * (not all(map(is_number, found)) or (len(found) > 1 and found >= names - {LOG}))


def _has_quoted_header(text: str, rows: Rows, delimiter: str) -> bool:
    """Whether each cell of the first row is in quotes, and the next row is as wide and has a number that is not."""
    if len(rows) < 2 or len(rows[1][1]) - len(rows[0][1]) not in ((0, 1) if len(rows[0][1]) > 1 else (0,)):
        return False
    (first, _), (second, below) = rows[:2]
    lines, gap = text.split("\n", second), r"\s+" if delimiter == " " else re.escape(delimiter)
    quoted = re.compile(rf'\s*"(?:[^"]|"")*+"(?:{gap}"(?:[^"]|"")*+")*+\s*')
    head, rest = (quoted.fullmatch("\n".join(part)) for part in (lines[:first], lines[first:second]))
    return bool(head) and not rest and any(map(is_number, below))


def _numbering(rows: Rows) -> tuple[bool, str]:
    """Whether a first row of 0, 1, ... is how pandas heads columns that have no names, and what is assumed of it."""
    line, first = rows[0]
    if first != list(map(str, range(len(first)))):
        return False, ""
    if not (below := [cell.strip() for _, cells in rows[1:] for cell in cells if is_number(cell)]):
        return False, ""
    whole = any(cell.lstrip("+-").isdecimal() for cell in below)
    if not whole or len(first) > 2:  # pandas writes a whole float as 1.0, and a front often starts at (0, 1)
        return True, f"line {line} is taken for a header that numbers the columns. If it is a point, write 0.0 for 0."
    return False, f"line {line} is taken for a point. If it is a header that numbers the columns, delete it."


def _header_place(rows: Rows, names: set[str], spaced: bool) -> tuple[int | None, int]:
    """The place of the header, if there is one, and that of the first row of data."""
    head = [cells for _, cells in rows[:SAMPLE]]
    matches = [max(_matches(names, cells), _matches(names, _uncommented(cells))) for cells in head]
    if any(matches):
        return matches.index(max(matches)), matches.index(max(matches)) + 1
    usual = Counter(filled(cells) for cells in head[::-1]).most_common(1)[0][0]

    def is_data(cells: list[str]) -> bool:
        if cells[:3] == ["", "0", "1"]:  # how pandas heads columns that have no names
            return False
        numbers = sum(is_number(cell) or is_missing(cell) for cell in cells)
        return not starts_comment(cells) and (numbers == filled(cells) or (numbers > 0 and filled(cells) >= usual))

    first = next((place for place, cells in enumerate(head) if is_data(cells)), None)
    if first is None:
        return 0, 1
    above, width = head[first - 1], filled(head[first])
    if first and (spaced or _opens_comment(above, head[first])):  # a sentence falls into cells too
        words = [cell for cell in _uncommented(above) if cell.strip()]
        return (first - 1 if len(words) == width and not any(map(is_number, words)) else None), first
    if not first or filled(above) < width:
        return None, first
    if first > 1 and filled(head[first - 2]) == width > 1 and any(map(_UNIT.fullmatch, above)):
        return first - 2, first
    return first - 1, first


@attrs.frozen
class Head:
    """What stands above a table's data."""

    names: list[str] | None
    written: list[str]
    """The header's row, as the file has it."""
    first: int
    """The place of the first row of data."""
    is_comment: bool = False
    assumed: str = ""


def head_of(text: str, rows: Rows, delimiter: str, wanted: set[str]) -> Head:
    """The head of a text's rows. `wanted` are folded names of columns, which help to find it."""
    if _has_quoted_header(text, rows, delimiter):
        (_, written), (_, below) = rows[:2]
        written = ["", *written] if filled(below) > len(written) else written  # R gives the rows' names no heading
        return Head(written[: filled(written)], written, 1)
    place, first = _header_place(rows, wanted, delimiter == " ")
    if place is None:
        numbered, assumed = _numbering(rows[first:]) if first < len(rows) else (False, "")
        return Head(None, [], first + numbered, assumed=assumed)
    written = rows[place][1]
    names = written[: filled(written)]
    is_comment = _opens_comment(names, rows[min(first, len(rows) - 1)][1]) and folded(written[0]) not in wanted
    return Head(_uncommented(names) if is_comment else names, written, first, is_comment)


def is_remark(cells: list[str], head: Head, width: int, spaced: bool) -> bool:
    """A label may start with # or % too, but then it has a whole row. Joined files repeat their header."""
    unnamed = head.names is None or head.is_comment
    if starts_comment(cells) and (spaced or (unnamed and cells[0] in COMMENT_MARKS) or filled(cells) < width):
        return True
    return cells == head.written and not all(map(is_number, cells))
