"""Reading tables as people and spreadsheets save them: any common delimiter, decimal commas, titles, empty rows."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs

from moops._base import MoopsError
from moops._io.cells import bare, folded, is_number, starts_comment, unguarded
from moops._io.delimiters import SAMPLE, delimiter_of, split
from moops._io.headers import Rows, filled, head_of, is_remark
from moops._io.text import read_text

LARGEST = 50_000_000
MOST_LINES = 1_000_000
MOST_COLUMNS = 20_000
_REQUIRED: Any = object()
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@attrs.frozen
class Sheet:
    """A table of text. Every row has `width` cells."""

    header: list[str] | None
    rows: Rows
    """Each row's line in the file, and its cells."""
    width: int
    _marks: frozenset[str]
    """The decimal marks that some cell uses beyond doubt."""
    _delimiter: str
    header_is_comment: bool
    assumed: str
    """What the user should be told, if the file could be read in two ways."""

    @property
    def plain(self) -> bool:
        """Whether white space parts the columns."""
        return self._delimiter.isspace() or self.width == 1

    def column(self, name: str) -> int | None:
        """The place of the column with a name, in any letter case."""
        header = self.header or []
        places = [place for place, text in enumerate(header) if unguarded(text) == name]
        places = places or [place for place, text in enumerate(header) if unguarded(text.strip()) == name]
        places = places or [place for place, text in enumerate(header) if folded(text) == folded(name)]
        if len(places) > 1:
            raise MoopsError(f"there are {len(places)} columns named {name!r}. Keep one.")
        return places[0] if places else None

    def number(self, text: str, default: Any = _REQUIRED) -> Any:
        """A cell as a float. If it is none, that is an error, unless there is a default."""
        plain = bare(text)
        if is_number(plain) and not self._ambiguous(plain):
            return float(plain.replace(",", "."))
        if default is not _REQUIRED:
            return default
        if is_number(plain):
            raise MoopsError(f"{plain!r} may hold a decimal mark or a thousands separator. Save without separators.")
        raise MoopsError(f"{plain[:40]!r} is not a plain number." if plain else "the cell is empty. Fill it in.")

    def value(self, text: str) -> Any:
        """A cell as a number, if writing that back loses nothing, and else as text, such as the label 007."""
        text = unguarded(text.strip())
        if (number := self.number(text, None)) is None:
            return text
        if math.isfinite(number) and text == str(int(number)):
            return int(number)
        return number if text == str(number) or "," in text or text[0] in "+-" else text

    def _ambiguous(self, text: str) -> bool:
        """Whether 1,234 or 1.234 could be more than a thousand, given how the other cells are written."""
        if not _GROUPED.fullmatch(text):
            return False
        if "," in text:
            return self._marks != {","} and (bool(self._marks) or self._delimiter != ";")
        return "," in self._marks


def _rows(text: str, delimiter: str) -> Rows:
    rows = []
    for line, cells in split(text, delimiter):
        if len(cells) > MOST_COLUMNS:
            raise MoopsError(f"line {line} passes the limit of {MOST_COLUMNS:,} columns. Give each point a row.")
        rows.append((line, cells))
    if not rows:
        raise MoopsError("the file is empty.")
    return rows


def _whole_lines(log: str) -> str:
    """A log with an empty line in place of each that ends before the column of errors."""
    header, *lines = log.split("\n")
    names = next(csv.reader([header]))
    needed = names.index("#error") + 1 if "#error" in names else len(names)

    def whole(line: str) -> str:
        cells = next(csv.reader([line]), [])
        return line + '"' * (line.count('"') % 2) + "," * (len(names) - len(cells)) if len(cells) >= needed else ""

    return "\n".join([header, *map(whole, lines)]) if names[-1].startswith("#") else log


def read_sheet(path: Path, names: Iterable[str] = ()) -> Sheet:
    """A table from a file within the limits. `names` are columns that help to find the header, below any title."""
    text, wanted = read_text(path, LARGEST, western=True), {folded(name) for name in names}
    if text.startswith("#evaluation,#iteration,"):  # a log, whose last line a kill or a full disk may have cut off
        text = _whole_lines(text)
    if text.count("\n") > MOST_LINES:
        raise MoopsError(f"it passes the limit of {MOST_LINES:,} lines. Split it.")
    delimiter = delimiter_of(text, wanted)
    rows = _rows(text, delimiter)
    head = head_of(text, rows, delimiter, wanted)
    below = rows[head.first :]
    widths = Counter(filled(cells) for _, cells in below[:SAMPLE] if not starts_comment(cells))
    width = len(head.names) if head.names else max(widths, key=widths.__getitem__)
    data = [row for row in below if not is_remark(row[1], head, width, delimiter == " ")]
    for line, cells in data:
        if len(cells) < width or filled(cells) > width:
            count = f"{filled(cells)} cell{'s' * (filled(cells) > 1)}"
            raise MoopsError(f"line {line} has {count}, but the table has {width} columns. Correct or remove it.")
    sure = (bare(cell) for _, cells in data for cell in cells if "," in cell or "." in cell)
    marks = frozenset("," if "," in cell else "." for cell in sure if not _GROUPED.fullmatch(cell) and is_number(cell))
    trimmed = [(line, cells[:width]) for line, cells in data]
    return Sheet(head.names, trimmed, width, marks, delimiter, head.is_comment, head.assumed)
