"""The problems of a search, from the ways in which they can be given."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from moops._base import MoopsError, describe, located
from moops._experiments.entries import ProblemEntry, problem_entry
from moops._io.formatting import one_line
from moops._io.python_files import import_file
from moops._problem.foreign import as_problem, is_problem

_WITH_OPTIONS = re.compile(r"([^()]+)(\(.*\))")


def _options(text: str) -> dict[str, Any]:
    try:
        call: Any = ast.parse(f"options{text}", mode="eval").body
        if not call.args and all(keyword.arg for keyword in call.keywords):
            return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    except (SyntaxError, ValueError, TypeError, AttributeError):
        pass
    raise MoopsError(f"a problem's options are plain values by name, as in dtlz2(objectives=5), not {text:.60}.")


def _from_text(text: str) -> Iterator[ProblemEntry]:
    match = _WITH_OPTIONS.fullmatch(text)
    reference, options = (match[1], _options(match[2])) if match else (text, {})
    file, _, name = reference.rpartition(":")
    found = getattr(import_file(file), name, None) if file.endswith(".py") else None
    if callable(found) and not is_problem(found):
        try:
            found, options = found(**options), {}
        except Exception as error:
            cure = "Name a mo.Problem, a list of them, or a function that returns either."
            raise MoopsError(f"{text}: calling it failed: {describe(error)}. {cure}") from error
    if options or not (is_problem(found) or isinstance(found, list | tuple | Mapping)):
        yield problem_entry(reference, **options)
        return
    with located(text):
        yield from _entries(found, f"{Path(file).stem}:{name}")


def _entries(given: Any, label: str) -> Iterator[ProblemEntry]:
    """`label` is what to call a problem that has no name."""
    if isinstance(given, str):
        yield from _from_text(given)
    elif is_problem(given):
        problem = as_problem(given)
        yield ProblemEntry(problem.name or label, problem)
    elif isinstance(given, Mapping):
        for name, item in given.items():
            yield from (attrs.evolve(entry, name=str(name)) for entry in _entries(item, label))
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        for place, item in enumerate(given):
            yield from _entries(item, f"{label}[{place}]")
    else:
        raise MoopsError(f"a problem is a name, file.py:name or a mo.Problem, not {given!r:.60}.")


def divided(problems: Any, held_out: Any) -> tuple[list[ProblemEntry], list[ProblemEntry]]:
    """The problems to search on and those to leave out, each with a name of its own."""
    searched = list(_entries(problems, "problems"))
    left = [] if held_out is None else list(_entries(held_out, "held_out"))
    if not searched:
        raise MoopsError("problems is empty. A search needs at least one.")
    identities = [entry.identity for entry in searched + left]
    entries: dict[str, ProblemEntry] = {}
    for place, entry in enumerate(searched + left):
        if identities[place] in identities[:place]:
            raise MoopsError(f"{entry.name} is given twice. Give each problem once, to search on or to hold out.")
        name = one_line(entry.name)
        name = f"{name} #{place + 1}" if name in entries else name
        entries[name] = attrs.evolve(entry, name=name) if name != entry.name else entry
    named = list(entries.values())
    if held_out is None:
        return [entry for place, entry in enumerate(named) if place % 4 != 3], named[3::4]
    return named[: len(searched)], named[len(searched) :]
