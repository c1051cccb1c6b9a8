"""Measures of how well a run follows a problem that changes, from the set that it held in each environment."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moops._base import Array, MoopsError, located, unknown
from moops._problem.problem import Problem, interface_of
from moops.indicators._checks import Maximize, minimised, pair, points, signs, vector
from moops.indicators._distance import igd, nearest
from moops.indicators._dominance import hypervolume

_PUBLISHED_OFFSET = 0.5
"""How far the default reference point lies beyond the true front, in its own units, as in the papers."""


class HeldSet(Protocol):
    """What a run held at the end of one environment, such as an item of `result.environments`."""

    @property
    def t(self) -> float:
        """The time of the environment."""

    @property
    def X(self) -> NDArray[Any]:
        """The non-dominated points."""

    @property
    def F(self) -> Array:
        """Their objectives at that time, in the user's signs."""


def maximum_spread(F: ArrayLike, front: ArrayLike) -> float:
    """Goh and Tan's maximum spread: how much of the range of `front` the range of `F` overlaps, from 0 to 1.

    It is the root mean square over the objectives of the share overlapped. Higher is better. Disjoint ranges count as
    0. An objective in which the front is flat counts as 1 if the range of `F` holds that value.

    Example:
        >>> maximum_spread([[0.5, 0.5], [1, 0]], front=[[0, 1], [1, 0]])
        0.5
    """
    values, true = pair(F, front)
    overlap = np.minimum(values.max(axis=0), true.max(axis=0)) - np.maximum(values.min(axis=0), true.min(axis=0))
    span = np.ptp(true, axis=0)
    share = np.divide(np.maximum(overlap, 0), span, out=(overlap >= 0).astype(float), where=span > 0)
    return float(np.sqrt(np.mean(share**2)))


def _volumes(F: ArrayLike, front: ArrayLike, reference: ArrayLike | None, maximize: Maximize) -> tuple[float, float]:
    """The hypervolumes of `F` and of `front`, against one point."""
    values, true = minimised(F, front, maximize, empty=True)
    count = true.shape[1]
    if reference is None:
        corner = true.max(axis=0) + _PUBLISHED_OFFSET
    else:
        corner = vector("reference", reference, count) * signs(maximize, count)
    return hypervolume(values, corner), hypervolume(true, corner)


def hypervolume_difference(
    F: ArrayLike, front: ArrayLike, *, reference: ArrayLike | None = None, maximize: Maximize = False
) -> float:
    """The hypervolume of `front` less that of `F`. Lower is better; a finite front lets it fall just below 0.

    The default reference point is 0.5 beyond the worst value of `front` in each objective.

    Example:
        >>> hypervolume_difference([[0, 1]], front=[[0, 1], [1, 0]])
        0.5
    """
    found, best = _volumes(F, front, reference, maximize)
    return best - found


def hypervolume_ratio(
    F: ArrayLike, front: ArrayLike, *, reference: ArrayLike | None = None, maximize: Maximize = False
) -> float:
    """The hypervolume of `F` over that of `front`. Higher is better; a finite front lets it rise just above 1.

    The default reference point is 0.5 beyond the worst value of `front` in each objective.

    Example:
        >>> hypervolume_ratio([[0, 1]], front=[[0, 1], [1, 0]])
        0.6
    """
    found, best = _volumes(F, front, reference, maximize)
    if best == 0:
        raise MoopsError("the front has no hypervolume. Give a reference= that is worse than it in every objective.")
    return found / best


def _variational_distance(X: ArrayLike, pareto_set: ArrayLike) -> float:
    held, optimal = points("X", X), points("the Pareto set", pareto_set)
    if held.shape[1] != optimal.shape[1]:
        raise MoopsError(f"X has {held.shape[1]} columns but the problem has {optimal.shape[1]} variables.")
    return float(np.sqrt(np.mean(nearest(held, optimal) ** 2)))


class Tracking(NamedTuple):
    """A measure of one environment, and the name of its mean over a run."""

    mean: str
    against_front: Callable[..., float] | None
    """None for the one that compares variables with the Pareto set."""
    higher: bool = False
    volume: bool = False
    """Whether it takes a reference point."""


TRACKING = {
    "igd": Tracking("migd", igd),
    "vd": Tracking("vd", None),
    "ms": Tracking("ms", maximum_spread, higher=True),
    "hvd": Tracking("hvd", hypervolume_difference, volume=True),
    "hvr": Tracking("hvr", hypervolume_ratio, higher=True, volume=True),
}


def _scorer(measure: str, problem: Problem, reference: ArrayLike | None) -> Callable[[HeldSet], float]:
    if not isinstance(measure, str) or measure not in TRACKING:
        raise unknown("measure", measure, TRACKING)
    _, score, _, volume = TRACKING[measure]
    if reference is not None and not volume:
        raise MoopsError(f"{measure!r} takes no reference point; only 'hvd' and 'hvr' do.")
    if score is None:
        return lambda held: _variational_distance(held.X, problem.pareto_set(held.t))
    options = {"reference": reference, "maximize": [sense == "max" for sense in problem.senses]} if volume else {}
    return lambda held: score(held.F, problem.front(held.t), **options)


def per_environment(
    environments: Sequence[HeldSet], problem: Problem, measure: str = "igd", *, reference: ArrayLike | None = None
) -> Array:
    """The value in each environment of "igd", "vd", "ms", "hvd" or "hvr". The functions of those names give the mean.

    The problem supplies the true front or Pareto set at each time, and says which objectives are maximised.
    """
    if not isinstance(problem, Problem):
        raise MoopsError(f"problem must be the mo.Problem that was run, such as mo.problem('fda1'), not {problem!r}.")
    if problem.clock is None:
        raise MoopsError("this problem does not change. Score its result with igd, hypervolume or the like.")
    score = _scorer(measure, problem, reference)
    records = list(environments) if isinstance(environments, Iterable) else []
    if not records or not all(hasattr(held, name) for held in records for name in ("t", "X", "F")):
        raise MoopsError("environments must hold at least one record with .t, .X and .F. Pass result.environments.")
    scores = np.empty(len(records))
    for index, held in enumerate(records):
        with located(f"environments[{index}], t = {held.t}"):
            scores[index] = score(held)
    return scores


def migd(environments: Sequence[HeldSet], problem: Problem) -> float:
    """MIGD: the mean of the IGD at the end of each environment, as Zhou and others define it. Lower is better.

    pymoo's MIGD averages over every generation instead, and is not comparable.
    """
    return float(per_environment(environments, problem, "igd").mean())


def vd(environments: Sequence[HeldSet], problem: Problem) -> float:
    """Goh and Tan's variational distance, averaged over the environments. Lower is better.

    It is the root mean square of the distances, in decision space, from the points held to the nearest row of
    `problem.pareto_set(t)`. It overstates the distance where those rows do not fill the Pareto set, as in FDA3.
    """
    return float(per_environment(environments, problem, "vd").mean())


def ms(environments: Sequence[HeldSet], problem: Problem) -> float:
    """The mean of `maximum_spread` over the environments. Higher is better."""
    return float(per_environment(environments, problem, "ms").mean())


def hvd(environments: Sequence[HeldSet], problem: Problem, *, reference: ArrayLike | None = None) -> float:
    """The mean of `hypervolume_difference` over the environments. Lower is better."""
    return float(per_environment(environments, problem, "hvd", reference=reference).mean())


def hvr(environments: Sequence[HeldSet], problem: Problem, *, reference: ArrayLike | None = None) -> float:
    """The mean of `hypervolume_ratio` over the environments. Higher is better."""
    return float(per_environment(environments, problem, "hvr", reference=reference).mean())


def offline_hypervolume(result: Any, reference: ArrayLike) -> float:
    """The mean hypervolume of the front after each iteration of a run that was made with `history=True`.

    Higher is better. Where the problem changes, each front is evaluated afresh at its own time, outside the budget, as
    the run's own values may be stale. A front with nothing feasible has 0. `reference` is in the problem's own signs.
    """
    if not getattr(result, "history", None):
        raise MoopsError("result must be that of a run with history=True, which has completed an iteration.")
    problem, volumes = result.problem, []
    ends, maximize = [each.evaluations for each in result.environments], [sense == "max" for sense in problem.senses]
    for moment in result.history:
        F = moment.F[: len(moment.F) * moment.feasible]
        if problem.clock is not None and len(moment.X):
            held = result.environments[min(bisect_left(ends, moment.evaluations), len(ends) - 1)]
            inner = interface_of(problem)
            X = inner.encoding.matrix(moment.X)
            fresh = inner.scored(X, problem.evaluate(moment.X, held.t))[0]
            F = fresh.F[fresh.violation == 0] * inner.space.signs
        volumes.append(hypervolume(F, reference, maximize=maximize) if len(F) else 0.0)
    return float(np.mean(volumes))
