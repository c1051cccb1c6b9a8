"""A CSV file that gets a line for every evaluation, as it finishes."""

import os

from moops._base import MoopsError
from moops._driver.ledger import Entry, Ledger
from moops._io.files import append_whole, writing
from moops._io.headers import LOG
from moops._io.tables import csv_lines
from moops._io.text import as_path
from moops._problem.interface import Interface

_LONGEST = 10_000_000


class Log:
    """An existing log of the same problem is added to, and any other file is refused: evaluations are dear."""

    def __init__(self, path: str | os.PathLike[str], problem: Interface) -> None:
        self.path, self._problem = as_path("log", path).absolute(), problem
        names = [LOG, "#iteration", *problem.encoding.variables, *problem.names, "#error"]
        plain, traced = csv_lines([names]), csv_lines([[*names, "#seconds", "#folder"]])
        header = plain if problem.noisy is None else traced
        with writing(path), self.path.open("a+b", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(0)
            start = file.read(len(traced))
            if size >= len(header) or not header.startswith(start):  # or else it is new, or its header was cut off
                header = next((each for each in (traced, plain) if start.startswith(each)), b"")
            if not header:
                raise MoopsError(f"{path} exists, and is not a log of this problem. Name another file.")
            file.seek(offset := max(size - _LONGEST, 0))
            if (whole := offset + file.read().rfind(b"\n") + 1) < size:  # a kill has cut the last line off
                file.truncate(whole)
            append_whole(file, b"" if whole else header)
        self._traced = header == traced

    def write(self, entry: Entry, ledger: Ledger) -> None:
        """Add evaluations that the ledger has just counted."""
        encoding, notes = self._problem.encoding, [" ".join((entry.reason or "").split())]
        if self._traced:
            notes += ["", ""] if entry.trace is None else [f"{entry.trace[0]:.3f}", entry.trace[1]]
        points = zip(encoding.records(encoding.decode(entry.X)), entry.values.tolist(), strict=True)
        numbered = enumerate(points, ledger.evaluations - len(entry.X) + 1)
        rows = ([n, ledger.iterations + 1, *x.values(), *values, *notes] for n, (x, values) in numbered)
        with writing(self.path), self.path.open("ab", buffering=0) as file:
            append_whole(file, csv_lines(rows))
