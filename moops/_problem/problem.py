"""A problem: the user's function, and what its inputs and outputs mean."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moops._base import Array, MoopsError, finite_number, unknown, whole_number
from moops._base.limits import BYTES_FOR_A_COLUMN, check_memory
from moops._core import Space
from moops._io.formatting import counted
from moops._problem.borrowed import BorrowedFront
from moops._problem.clock import Clock
from moops._problem.encoding import Encoding
from moops._problem.interface import Interface
from moops._problem.variables import Variable, searched_as

Known = ArrayLike | Callable[..., ArrayLike]


def _count(what: str, given: Any, least: int = 0) -> int:
    count = whole_number(what, given, least)
    check_memory(f"{count:,} {what}", count * BYTES_FOR_A_COLUMN)
    return count


def _senses(objectives: Any) -> dict[str, str]:
    """Each objective's name, with "min" or "max"."""
    if objectives is None or isinstance(objectives, str):
        raise MoopsError("objectives must be a count, a list such as ['min', 'max'], or a dict from names to those.")
    if not isinstance(objectives, Mapping):
        listed = isinstance(objectives, Sequence | np.ndarray)
        senses = objectives if listed else ["min"] * _count("objectives", objectives, 1)
        objectives = {f"f{k + 1}": sense for k, sense in enumerate(senses)}
    if not objectives:
        raise MoopsError("objectives is empty. A problem needs at least one.")
    for name, sense in objectives.items():
        if sense not in ("min", "max"):
            raise MoopsError(f"objective {name!r}: {unknown('sense', sense, ['min', 'max'])}")
    return {str(name): str(sense) for name, sense in objectives.items()}


def _names(what: str, given: Any) -> tuple[str, ...]:
    """A list of names, whose order is that of the function's values."""
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | set | frozenset) else (None,)
    if not all(isinstance(name, str) and name.strip() for name in names):
        count = "a count or " * (what != "outputs")
        raise MoopsError(f"{what} must be {count}a list of names, such as ['stress'], not {given!r:.60}.")
    return tuple(map(str, names))


def _constraints(what: str, given: Any, letter: str) -> tuple[str, ...]:
    """The names of constraints, from those or from a count."""
    if isinstance(given, Iterable):
        return _names(what, given)
    return tuple(f"{letter}{k + 1}" for k in range(_count(what, given)))


class Problem:
    """A function to optimise. It returns one flat row: the objectives, inequalities, equalities, then outputs.

    It may instead label its values with their names, as a dict, a Series, a DataFrame or a namedtuple does.

    Args:
        function: `f(x)` with `bounds`, `f(depth=, bolts=, ...)` with `variables`, or None for ask and tell.
        bounds: A (lower, upper) pair for each real variable.
        objectives: How many to minimise, a list of "min" and "max", or a dict from names to those.
        variables: In place of `bounds`, a dict from names to `Real`, `Integer`, `Choice`, `Binary` and `Permutation`.
        inequalities: How many values must be at most 0, or their names.
        equalities: How many values must be 0, within `tolerance`, or their names.
        outputs: The names of further numbers to keep with each point. They play no part in the search.
        vectorized: The function takes all points at once (a matrix, or a column for each name) and returns a row each.
        gradient: Called like the function. Returns a matrix of objectives and constraints by variables.
        repair: Called like the function. Returns the point or points to evaluate and report in their place.
        clock: Makes the problem change. The function, gradient, front and Pareto set then also take `t=`.
        front: The true front, or a function that returns it. It serves scores and plots; no algorithm sees it.
        pareto_set: Points that attain the true front, likewise.
        name: Shown in plots and reports.

    Example:
        >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), bounds=[(-5, 5)], objectives=2)
        >>> problem.evaluate([[1.0], [2.0]]).tolist()
        [[1.0, 1.0], [4.0, 0.0]]
    """

    def __init__(
        self,
        function: Callable[..., Any] | None,
        bounds: ArrayLike | None = None,
        objectives: int | Sequence[str] | Mapping[str, str] | None = None,
        *,
        variables: Mapping[str, Variable] | None = None,
        inequalities: int | Sequence[str] = 0,
        equalities: int | Sequence[str] = 0,
        outputs: Sequence[str] = (),
        tolerance: float = 1e-4,
        vectorized: bool = False,
        gradient: Callable[..., Any] | None = None,
        repair: Callable[..., Any] | None = None,
        clock: Clock | None = None,
        front: Known | None = None,
        pareto_set: Known | None = None,
        name: str | None = None,
    ) -> None:
        for label, given in (("the function", function), ("gradient", gradient), ("repair", repair)):
            if given is not None and not callable(given):
                raise MoopsError(f"{label} must be callable or None, not {given!r}.")
        if (bounds is None) == (variables is None):
            raise MoopsError("give either bounds=[(lower, upper), ...] or variables={name: mo.Real(...), ...}.")
        if clock is not None and not isinstance(clock, Clock):
            raise MoopsError(f"clock must be a mo.Clock, such as mo.Clock(every=10), not {clock!r}.")
        if finite_number("tolerance", tolerance) < 0:
            raise MoopsError(f"tolerance must be at least 0, not {tolerance!r}.")
        encoding = Encoding.of_bounds(bounds) if variables is None else Encoding.of_variables(variables)
        self._senses = _senses(objectives)
        at_most, equal = _constraints("inequalities", inequalities, "g"), _constraints("equalities", equalities, "h")
        sizes, outputs = (len(self._senses), len(at_most), len(equal)), _names("outputs", outputs)
        kinds = enumerate(encoding.variables.values())
        columns = [(*pair, searched_as(kind), j) for j, kind in kinds for pair in kind._box()]
        lower, upper, *layout = zip(*columns, strict=True)
        signs = np.array([1.0 if sense == "min" else -1.0 for sense in self.senses])
        self._interface = Interface(
            function=function,
            gradient=gradient,
            repair=repair,
            vectorized=bool(vectorized),
            by_name=variables is not None,
            encoding=encoding,
            space=Space(np.array(lower), np.array(upper), *sizes, layout[0], layout[1], signs),
            tolerance=float(tolerance),
            clock=clock,
            names=(*self._senses, *at_most, *equal, *outputs),
            outputs=outputs,
        )
        self._front, self._pareto_set, self._name = front, pareto_set, name
        self._options: dict[str, Any] | None = None
        """For a built-in problem, what builds it again."""
        self._origin: dict[str, Any] | None = None
        """For one that the command line loaded from files, how it did."""
        names = [*self.variables, *self._interface.names]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise MoopsError(f"{twice!r} names two of the variables, objectives, constraints and outputs. Rename one.")

    @property
    def name(self) -> str | None:
        """The name shown in plots and reports."""
        return self._name

    @property
    def variables(self) -> Mapping[str, Variable]:
        """The variables by name, in the order of the columns. Those given as `bounds` are x1, x2, ..."""
        return MappingProxyType(self._interface.encoding.variables)

    @property
    def bounds(self) -> Array:
        """A (lower, upper) row for each variable. A choice or a permutation has none, and gets NaN."""
        none = {"binary": (0.0, 1.0), "choice": (np.nan, np.nan), "permutation": (np.nan, np.nan)}
        kinds: list[Any] = list(self.variables.values())
        return np.array([none.get(kind._kind) or (kind.lower, kind.upper) for kind in kinds], dtype=float)

    @property
    def objectives(self) -> int:
        """The number of objectives."""
        return len(self._senses)

    @property
    def objective_names(self) -> tuple[str, ...]:
        """The user's names, or f1, f2, ..."""
        return tuple(self._senses)

    @property
    def senses(self) -> tuple[str, ...]:
        """Whether each objective is "min" or "max"."""
        return tuple(self._senses.values())

    @property
    def inequalities(self) -> int:
        """The number of inequality constraints."""
        return self._interface.space.inequalities

    @property
    def equalities(self) -> int:
        """The number of equality constraints."""
        return self._interface.space.equalities

    @property
    def constraint_names(self) -> tuple[str, ...]:
        """The names of the inequalities, then of the equalities: the user's, or g1, g2, ... and h1, h2, ..."""
        return self._interface.names[self.objectives : self._interface.scored_width]

    @property
    def output_names(self) -> tuple[str, ...]:
        """The names of the values that are kept with each point and play no part in the search."""
        return self._interface.outputs

    @property
    def clock(self) -> Clock | None:
        """The clock, if the problem changes."""
        return self._interface.clock

    @property
    def has_front(self) -> bool:
        """Whether `front()` has an answer."""
        return self._front.available if isinstance(self._front, BorrowedFront) else self._front is not None

    @property
    def has_gradient(self) -> bool:
        """Whether `gradient()` has an answer."""
        return self._interface.gradient is not None

    def evaluate(self, X: ArrayLike, t: float | None = None) -> Array:
        """The objectives, constraints and outputs of each row of `X`, in the user's signs. `t` is 0 by default."""
        return self._interface.values(self._interface.encoding.matrix(X), self._interface.time(t))

    def gradient(self, X: ArrayLike, t: float | None = None) -> Array:
        """The derivatives at each row of `X`, with shape (points, objectives + constraints, variables)."""
        return self._interface.jacobians(self._interface.encoding.matrix(X), self._interface.time(t))

    def front(self, t: float | None = None) -> Array:
        """Points on the true front, in the user's signs."""
        return self._known("front", self._front, t, self.objectives, float)

    def pareto_set(self, t: float | None = None) -> NDArray[Any]:
        """Points that attain the true front."""
        return self._known("pareto_set", self._pareto_set, t, len(self.variables), self._interface.encoding.dtype)

    def __repr__(self) -> str:
        count = len(self.variables)
        return f"<Problem{f' {self._name}' if self._name else ''}: {counted(count, 'variable')}; {self._interface.row}>"

    def _known(self, what: str, known: Known | None, t: float | None, width: int, dtype: type) -> NDArray[Any]:
        if known is None:
            raise MoopsError(f"the {what.replace('_', ' ')} of this problem is not known. mo.Problem takes {what}=.")
        time = self._interface.time(t)
        rows = known(**time) if callable(known) else known
        points = self._interface.encoding.table(rows, dtype) if dtype is object else np.array(rows, dtype=dtype)
        if points.ndim != 2 or points.shape[1] != width:
            raise MoopsError(f"{what}= has shape {points.shape}. Give a matrix with {width} columns.")
        return points


def interface_of(problem: Problem) -> Interface:
    """The one way in which the rest of moops reaches a problem's code and layout."""
    return problem._interface
