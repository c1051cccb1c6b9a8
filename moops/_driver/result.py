"""What a run gives back."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from moops._base import Array, optional
from moops._driver.engine import Engine
from moops._driver.evaluators import values_at
from moops._driver.failures import Policy
from moops._io.formatting import counted
from moops._io.tables import html_table, write_csv
from moops._problem.portable import Portable
from moops._problem.problem import Problem, interface_of

_SHOWN = 5
"""A notebook shows about so many of the variables."""


@attrs.frozen(eq=False)
class Environment:
    """A stretch of a changing problem during which the time stood still, and the points held at its end."""

    t: float
    evaluations: int
    """How many evaluations had been made when it ended."""
    X: NDArray[Any] = attrs.field(repr=False)
    _problem: Problem = attrs.field(repr=False)
    _policy: Policy = attrs.field(repr=False, default=Policy(None, 0))

    @cached_property
    def F(self) -> Array:
        """The objectives of `X`, evaluated afresh in this environment, outside the budget, when first read.

        A point whose evaluation fails gets NaN, unless the run's policy for failures is to raise.
        """
        problem = interface_of(self._problem)
        return values_at(problem, problem.encoding.matrix(self.X), problem.time(self.t), self._policy)[
            :, : problem.space.objectives
        ]


@attrs.frozen(eq=False)
class Failure:
    """An evaluation that gave no usable values."""

    x: NDArray[Any]
    reason: str


@attrs.frozen(eq=False)
class Moment:
    """The front at the end of an iteration."""

    iteration: int
    evaluations: int
    X: NDArray[Any] = attrs.field(repr=False)
    F: Array = attrs.field(repr=False)
    feasible: bool
    coefficients: Mapping[str, float]
    """The swarm's mean inertia and pulls, if it has any."""


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Result:
    """The non-dominated points of a run, a row each, in the user's signs and units."""

    X: NDArray[Any]
    """The variables: floats, or objects if one of them is a `Choice` or a `Permutation`."""
    F: Array
    """The objectives."""
    G: Array
    """The inequalities, then the equalities."""
    feasible: bool
    """If False, nothing feasible was found, and the rows are the least violating."""
    evaluations: int
    """How many points the function was given."""
    iterations: int
    """How many iterations were completed."""
    failures: int
    """How many evaluations gave no usable values."""
    stopped_by: str | None
    """Why the run ended, or None in mid-run: a budget ("evaluations", "iterations", "seconds"), a stop rule's name,
    "callback", "interrupted", "exhausted" (every point is evaluated), "stalled" (the algorithm asks for nothing new),
    "failures" (no evaluation has succeeded), "outage" (many in a row have failed) or "error" (an operator raised)."""
    seed: int
    """The seed that repeats the run."""
    problem: Problem
    failed: tuple[Failure, ...] = ()
    """The first 100 failures that have not been tried again."""
    history: tuple[Moment, ...] = ()
    """With `history=True`, the front after each iteration."""
    environments: tuple[Environment, ...] = ()
    """For a problem with a clock, each environment that the run met."""
    changes: tuple[int, ...] = ()
    """For each change that the algorithm detected, the number of evaluations before the iteration that found it."""
    outputs: Mapping[str, Array] = attrs.Factory(dict)
    """Each of the problem's extra outputs, with a value for each row."""

    def __repr__(self) -> str:
        points = counted(len(self.F), "point" if self.feasible or not len(self.F) else "infeasible point")
        failures = f" ({self.failures:,} failed)" if self.failures else ""
        ending = f"stopped by {self.stopped_by}" if self.stopped_by else "still running"
        return f"<Result: {points} from {self.evaluations:,} evaluations{failures}, {ending}, seed {self.seed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """It pickles whatever its function. One that cannot travel, such as one that holds a lock, is left behind."""
        held = [(each.t, each.evaluations, each.X, each._policy) for each in self.environments]
        fields = attrs.asdict(self, recurse=False) | {"problem": Portable(self.problem), "environments": held}
        return _unpickled, (fields,)

    def __copy__(self) -> "Result":
        return attrs.evolve(self)

    def _repr_html_(self) -> str:
        columns = self._columns()
        count = len(self.problem.variables)
        hidden = list(columns)[_SHOWN - 1 : count - 1] if count > _SHOWN + 1 else []
        title = ": ".join(filter(None, (self.problem.name, repr(self).removeprefix("<Result: ").removesuffix(">"))))
        return html_table(title, columns, np.lexsort(self.F.T[::-1]).tolist(), hidden)

    def _columns(self) -> dict[str, NDArray[Any]]:
        names = [*self.problem.objective_names, *self.problem.constraint_names]
        values = dict(zip(names, np.hstack([self.F, self.G]).T, strict=True))
        return interface_of(self.problem).encoding.columns(self.X) | values | dict(self.outputs)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the variables, objectives, constraints and outputs under the user's names, at full precision."""
        write_csv(path, self._columns())

    def to_frame(self) -> Any:
        """A pandas DataFrame of the variables in their exact types, the objectives, constraints and outputs."""
        return optional("pandas", extra="pandas").DataFrame(self._columns())


def _unpickled(fields: dict[str, Any]) -> Result:
    held = (Environment(t, spent, X, fields["problem"], policy) for t, spent, X, policy in fields["environments"])
    fields["environments"] = tuple(held)
    return Result(**fields)


def result_of(engine: Engine) -> Result:
    """A run's result as it stands."""
    problem, ledger, front = engine.setup.problem, engine.ledger, engine.front()
    decode, signs = engine.problem.encoding.decode, engine.problem.space.signs
    held = ledger.environments + (() if ledger.t is None else ((ledger.t, ledger.evaluations, front.X),))
    return Result(
        X=decode(front.X),
        F=front.F * signs,
        G=front.G,
        feasible=bool((front.violation == 0.0).any()),
        evaluations=ledger.evaluations,
        iterations=ledger.iterations,
        failures=ledger.failures,
        stopped_by=engine.stopped_by,
        seed=engine.setup.seed,
        problem=problem,
        failed=tuple(Failure(decode(x[None])[0], reason) for x, reason in ledger.failed[:100]),
        history=tuple(
            Moment(iteration, evaluations, decode(then.X), then.F * signs, bool((then.violation == 0).any()), means)
            for iteration, evaluations, then, means in ledger.history
        ),
        environments=tuple(Environment(t, spent, decode(X), problem, engine.setup.policy) for t, spent, X in held),
        changes=ledger.changes,
        outputs=engine.outputs.of(front),
    )


@attrs.frozen(eq=False)
class Job:
    """One evaluation that an asynchronous run has handed out. Jobs are equal if their ids and points are."""

    id: int
    x: NDArray[Any]
    """The variables, as a row of `ask`."""
    t: float | None = None
    """For a problem with a clock, the time at which to evaluate them."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and (self.id, self.t, self.x.tolist()) == (other.id, other.t, other.x.tolist())

    def __hash__(self) -> int:
        return self.id
