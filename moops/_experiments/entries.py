"""A study's recipes and problems, from the ways in which they can be given."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs

from moops._base import MoopsError, located
from moops._experiments.identity import digest, recipe_digest
from moops._io.formatting import one_line, with_settings
from moops._problem.foreign import as_problem, is_problem, plain_attributes
from moops._problem.problem import Problem, interface_of
from moops._problem.references import load_problem
from moops._recipes.algorithm import Algorithm
from moops._recipes.loading import recipe as load_recipe

_T = TypeVar("_T")

_FAIR_CLOCK = {"every_evaluations": 1000}
"""The clock of a built-in problem that changes, unless its options set one: ten iterations of 100 members."""


@attrs.frozen
class RecipeEntry:
    """A recipe in a study."""

    name: str
    algorithm: Algorithm

    @property
    def identity(self) -> str:
        """What its stored runs are known by."""
        return recipe_digest(self.name, self.algorithm)

    @property
    def text(self) -> str:
        """The recipe in full."""
        try:
            return attrs.evolve(self.algorithm, claims=()).to_toml()
        except MoopsError:  # two of the user's operators have one name
            return repr(self.algorithm)


@attrs.frozen
class ProblemEntry:
    """A problem in a study."""

    name: str
    problem: Problem
    reference: str | None = None
    options: Mapping[str, Any] = attrs.Factory(dict)

    @property
    def identity(self) -> str:
        """What its stored runs are known by."""
        if self.reference is None:
            return digest(self.name, self.problem, *sorted(self.options.items()))
        if ":" in self.reference:
            return digest(self.name, self.problem)
        return digest(self.reference, sorted(self.options.items()))

    @property
    def fingerprint(self) -> str | None:
        """For an external program, a hash of all in its files that bears on a run, wherever those lie."""
        inner = interface_of(self.problem)
        if not inner.fingerprints:
            return None
        settings = inner.tolerance, inner.noisy, getattr(inner.function, "timeout", None)
        return digest(self.layout, self.problem.variables, settings, sorted(inner.fingerprints.items()))

    @property
    def layout(self) -> str:
        """A hash of what the columns of its results mean."""
        problem = self.problem
        return digest(list(problem.variables), interface_of(problem).names, problem.senses, problem.inequalities)


def recipe_entry(given: Any) -> RecipeEntry:
    """From an algorithm, a recipe's name or a file."""
    if isinstance(given, RecipeEntry):
        return given
    if isinstance(given, Algorithm):
        return RecipeEntry(given.title or "untitled", given)
    algorithm = load_recipe(given)
    return RecipeEntry(algorithm.title or "untitled" if "\n" in str(given) else Path(given).stem, algorithm)


def problem_entry(given: Any, folder: Path | None = None, /, **options: Any) -> ProblemEntry:
    """From a problem, a built-in problem's name, a problem file or `file.py:name`."""
    if isinstance(given, ProblemEntry):
        return given
    given = os.fspath(given) if isinstance(given, os.PathLike) else given
    if isinstance(given, Problem):
        return ProblemEntry(given.name or "unnamed", given)
    if is_problem(given):
        return ProblemEntry(type(given).__name__, as_problem(given), None, plain_attributes(given))
    if not isinstance(given, str):
        raise MoopsError(f"a problem is a name, file.py:name or a mo.Problem, not {given!r:.60}.")
    problem = load_problem(given, folder, **options)
    name = with_settings(problem.name or given, options)
    if problem.clock is not None and ":" not in given and not {"every", "every_evaluations"} & set(options):
        options |= _FAIR_CLOCK
        problem = load_problem(given, folder, **options)
    return ProblemEntry(name, problem, given, options)


def listed(kind: str, given: Any) -> list[tuple[Any, Any]]:
    """Each item of a list or dict, with its name or None."""
    if isinstance(given, str | os.PathLike) or not isinstance(given, Iterable):
        raise MoopsError(f"{kind}s must be a list, or a dict with their names as keys, not {given!r:.60}.")
    items = list(given.items()) if isinstance(given, Mapping) else [(None, item) for item in given]
    if not items:
        raise MoopsError(f"{kind}s is empty. A study needs at least one.")
    return items


def named(kind: str, items: list[tuple[Any, Any]], make: Callable[[Any], _T]) -> dict[str, _T]:
    """The entries by name."""
    entries: dict[str, _T] = {}
    for number, (label, item) in enumerate(items, 1):
        with located(f"{kind} {number}"):
            entry: Any = make(item)
            name = entry.name if label is None else label
            if not isinstance(name, str) or not (name := one_line(name)):
                raise MoopsError(f"its name must be some text, not {name!r:.60}.")
            if name in entries:
                raise MoopsError(f"another {kind} is called {name!r} too. Give each a name of its own.")
            entries[name] = attrs.evolve(entry, name=name)
    return entries
