"""Reading anybody's front file: a CSV, or plain columns as jMetal and moocore write them."""

import math
import re
from collections.abc import Collection, Sequence
from pathlib import Path

import attrs
import numpy as np
from numpy.typing import NDArray

from moops._base import Array, Mask, MoopsError, located, unknown
from moops._io.cells import folded, unguarded
from moops._io.headers import LOG
from moops._io.sheets import MOST_COLUMNS, Sheet, read_sheet

MOST_OBJECTIVES = 100
MOST_SETS = 10_000

_OBJECTIVE = re.compile(r"(f|obj|objective|values)[ _]?\d+")
_OTHER = re.compile(r"[xgh][ _]?\d+|#.*|unnamed: \d+|index|id|")
_SET = ("set", "run", "seed")
_METHOD = ("algorithm", "recipe")
_TOLERANCE = 1e-4


@attrs.frozen(eq=False)
class PointSet:
    """One set of a file, such as the front of one run."""

    method: str
    """From a column that names the algorithm, if there is one."""
    label: str
    F: Array
    evaluations: NDArray[np.intp]
    """Each point's place in the set, from 1, with the rows that were left out counted."""
    rows: NDArray[np.intp]
    """Each point's place among the rows of the file's sheet."""


@attrs.frozen
class Constraints:
    """The columns that say whether a row is feasible."""

    inequalities: Sequence[str]
    equalities: Sequence[str]
    tolerance: float = _TOLERANCE
    others: Sequence[str] = ()
    """Columns that are known not to be constraints, whatever they are called."""


@attrs.frozen(eq=False)
class FrontFile:
    """The sets in a file."""

    names: tuple[str, ...]
    sets: tuple[PointSet, ...]
    left_out: int
    """How many rows are infeasible, or are a log's failed evaluations."""
    sheet: Sheet
    places: tuple[int, ...]
    """The columns of the objectives."""

    @property
    def labels(self) -> list[str]:
        """What to call each column: its name if it has one, and else its number."""
        names = self.columns if self.sheet.header else [""] * self.sheet.width
        return [name or f"column {k + 1}" for k, name in enumerate(names)]

    @property
    def columns(self) -> list[str]:
        """The names of all the columns."""
        return _names(self.sheet)


def place_of(word: str, names: Sequence[str], kind: str) -> int:
    """The place that a user means by a name, in any letter case, or by a number from 1."""
    places = [place for place, name in enumerate(names) if name == word]
    places = places or [place for place, name in enumerate(names) if folded(name) == folded(word)]
    if len(places) > 1:
        raise MoopsError(f"there are {len(places)} {kind}s named {word!r}. Give its number.")
    if places:
        return places[0]
    if not word.isdecimal():
        raise unknown(kind, word, names)
    if len(word) > 9 or not 1 <= int(word) <= len(names):
        raise MoopsError(f"there is no {kind} {word}. They are numbered from 1 to {len(names)}.")
    return int(word) - 1


def _names(sheet: Sheet) -> list[str]:
    return [unguarded(name.strip()) for name in sheet.header or [f"f{k + 1}" for k in range(sheet.width)]]


def _objectives(sheet: Sheet, chosen: Sequence[str], expected: Sequence[str]) -> list[int]:
    """The places of the objectives: those chosen, or expected, or named like f1, if there are any."""
    names = _names(sheet)
    keys = [folded(name) for name in names]
    if not chosen and expected and sheet.header and all(folded(name) in keys for name in expected):
        return [place for name in expected if (place := sheet.column(name)) is not None]
    if chosen:
        return [place_of(word, names, "column") for word in chosen]
    numbered = [key for key in keys if _OBJECTIVE.fullmatch(key)]
    return [place_of(key, keys, "column") for key in sorted(numbered, key=lambda key: (len(key), key))]


def _without_other_use(sheet: Sheet) -> list[int]:
    keys = [folded(name) for name in _names(sheet)]
    grouping = () if sheet.header_is_comment else _SET + _METHOD
    places = [place for place, key in enumerate(keys) if not _OTHER.fullmatch(key) and key not in grouping]
    if not places:
        raise MoopsError("no column looks like an objective. Name them with --columns.")
    return places


def _numbers(sheet: Sheet, places: Sequence[int], finite: bool) -> Array:
    values, names = np.empty((len(sheet.rows), len(places))), _names(sheet)
    for k, place in enumerate(places):
        values[:, k] = [sheet.number(cells[place], math.nan) for _, cells in sheet.rows]
    for row, k in np.argwhere(~np.isfinite(values)).tolist():
        line, cells = sheet.rows[row]
        with located(f"line {line}, column {repr(names[places[k]]) if sheet.header else places[k] + 1}"):
            try:
                value = sheet.number(cells[places[k]])
            except MoopsError as error:
                if np.isnan(values[:, k]).all():
                    raise MoopsError(
                        f"{error} If this is no objective, name those with --columns or --problem."
                    ) from None
                raise
            if finite:
                raise MoopsError(f"it is {value}. Remove the points that failed.")
    return values


def _constraints(sheet: Sheet, objectives: Sequence[int], known: Constraints) -> dict[int, bool]:
    """The places of the known constraints and of g1, g2, ... and h1, h2, ..., and whether each is an equality."""
    at_most, equal, others = ({*map(folded, names)} for names in (known.inequalities, known.equalities, known.others))
    found = {}
    for place, key in enumerate(map(folded, _names(sheet))):
        if place not in objectives and key in at_most | equal:
            found[place] = key in equal
        elif place not in objectives and key not in others and re.fullmatch(r"[gh]\d+", key):
            found[place] = key[0] == "h"
    return found


def _feasible(sheet: Sheet, constraints: dict[int, bool], tolerance: float) -> Mask:
    values = _numbers(sheet, list(constraints), finite=sheet.column(LOG) is None)
    return np.asarray(np.where(list(constraints.values()), np.abs(values) <= tolerance, values <= 0).all(axis=1))


def _keys(sheet: Sheet, taken: Collection[int]) -> list[tuple[str, str]]:
    """Each row's method and set, from the columns that are not `taken`."""
    if sheet.plain and (sheet.header is None or sheet.header_is_comment):
        gaps = np.diff([line for line, _ in sheet.rows])
        breaks = gaps > (gaps.min() if len(gaps) else 0)  # a file that is double-spaced is still one set
        return [("", str(number)) for number in np.cumsum([1, *breaks]).tolist()]
    found = ([sheet.column(name) for name in names] for names in (_METHOD, _SET))
    method, run = ([place for place in places if place is not None and place not in taken] for places in found)

    def key(cells: list[str], places: list[int]) -> str:
        return " ".join(unguarded(cells[place].strip()).removesuffix(".0") for place in places)

    keys = [(key(cells, method), key(cells, run)) for _, cells in sheet.rows]
    return [(name, "") for name, _ in keys] if len(set(keys)) == len(keys) else keys  # a "run" that numbers the points


def read_front_file(
    path: Path,
    columns: Sequence[str] = (),
    expected: Sequence[str] = (),
    known: Constraints | None = None,
    *,
    most_guessed: int = MOST_COLUMNS,
) -> FrontFile:
    """The sets in a file. `columns` are the objectives, by name or number; else `expected` are, if it has them.

    Failing those and names like f1, all columns with no other use are objectives, if they are at most `most_guessed`.
    """
    known = known or Constraints((), ())
    with located(str(path)):
        sheet = read_sheet(path, [*([name for name in columns if not name.isdecimal()] if columns else expected), LOG])
        if not sheet.rows:
            raise MoopsError("it has no rows of numbers. Give a row for each point.")
        if not (places := _objectives(sheet, columns, expected)):
            places = _without_other_use(sheet)
            if len(places) > most_guessed:
                raise MoopsError(
                    f"it does not say which of {', '.join(_names(sheet)[place] for place in places):.200} are "
                    "objectives. Give the --problem, or name them with --columns, and any to maximise with --maximize."
                )
        if len(places) > MOST_OBJECTIVES:
            cure = "Give a row for each point, or choose some with --columns."
            raise MoopsError(f"its {len(places):,} objectives pass the limit of {MOST_OBJECTIVES}. {cure}")
        groups: dict[tuple[str, str], list[int]] = {}
        own = {*known.others, *known.inequalities, *known.equalities}
        taken = {*places, *(place for place, name in enumerate(_names(sheet)) if name in own)}
        for row, key in enumerate(_keys(sheet, taken)):
            groups.setdefault(key, []).append(row)
        if len(groups) > MOST_SETS:
            raise MoopsError(f"its {len(groups):,} sets pass the limit of {MOST_SETS:,}. Split it.")
        F = _numbers(sheet, places, finite=sheet.column(LOG) is None)
        constraints = _constraints(sheet, places, known)
        kept = np.isfinite(F).all(axis=1) & _feasible(sheet, constraints, known.tolerance)
        if not kept.any():
            if not (by := ", ".join(_names(sheet)[place] for place in constraints)):
                raise MoopsError("every evaluation in it failed.")
            raise MoopsError(f"no point is feasible, going by its columns {by:.200}. Rename those to use all.")
        sets = (
            PointSet(*key, F[rows][kept[rows]], np.flatnonzero(kept[rows]) + 1, np.array(rows)[kept[rows]])
            for key, rows in groups.items()
        )
        return FrontFile(
            tuple(_names(sheet)[place] for place in places), tuple(sets), int((~kept).sum()), sheet, tuple(places)
        )
