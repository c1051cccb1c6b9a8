"""Survival where row i of the population holds subproblem or cell i. Feasibility comes first."""

from typing import Annotated

import numpy as np

from moops._base import Array, Indices
from moops._core import Points, Range, operator
from moops._kernels.decomposition.subproblems import best_for, replace_neighbours
from moops._kernels.density.crowding import cells_taken
from moops.ops.crossover._differential import Local
from moops.ops.reference import _neighbourhood
from moops.ops.scalarize._functions import SUBPROBLEMS


def _seated(pool: Points, weights: Array, ideal: Array, scalarizer: Array) -> Points:
    chosen = best_for(pool.F, pool.violation, weights, np.arange(len(weights)), ideal, scalarizer, True)
    return pool[chosen].holding(len(weights))


@operator(role="survival", brings=SUBPROBLEMS, jit=True)
def decomposition(swarm: Points, population: Points, weights: Array, ideal: Array, scalarizer: Array) -> Points:
    """Give each subproblem in turn the best of the parents and offspring that no earlier one has taken.

    A `scalarize` operator defines the cost; without one it is `scalarize.achievement(normalize=True)`.

    Source: Zapotecas Martínez and Coello Coello, dMOPSO, GECCO, 2011.
    """
    return _seated(population.join(swarm), weights, ideal, scalarizer)


@operator(role="survival", brings=SUBPROBLEMS >> _neighbourhood.neighbourhood(), jit=True)
def neighbours(
    swarm: Points,
    population: Points,
    weights: Array,
    neighbours: Indices,
    ideal: Array,
    scalarizer: Array,
    rows: Indices,
    key: int,
    *,
    limit: Annotated[int, Range(1, 10_000_000, usual=(1, 5))] | None = 2,
    local: Local = 1.0,
) -> Points:
    """Offer each new point to its member's neighbours. It replaces those for whose weights it costs less.

    `limit` is the most points, chosen at random, that one new point may replace, so that it cannot flood the
    population; None sets no limit. `local` is the chance that it is offered to the neighbours alone, and not to
    everybody. The first swarm becomes the population as it is. A `scalarize` operator defines the cost; without one it
    is `scalarize.achievement(normalize=True)`.

    Source: Zhang and Li, MOEA/D, IEEE TEC, 2007. The two settings are from Li and Zhang, MOEA/D-DE, IEEE TEC, 2009.
    """
    old, n = population, len(weights)
    if len(old.X) != n:
        if len(swarm) == n and not len(old) and np.all(swarm.usable):
            return swarm.holding(n)
        return _seated(old.join(swarm), weights, ideal, scalarizer)
    F, V = swarm.F, swarm.violation
    most = n if limit is None else limit
    taker = replace_neighbours(
        key, old.F, old.violation, F, V, weights, neighbours, rows, ideal, scalarizer, most, local
    )
    return old._from_either(swarm, taker, n) if len(taker) else old


@operator(role="survival", brings=_neighbourhood.torus(), jit=True)
def cellular(
    swarm: Points, population: Points, neighbours: Indices, rows: Indices, size: int, *, own_cell: bool = True
) -> Points:
    """Let each offspring contest its own cell of the population, as in MOCell. The first offspring fill the cells.

    It takes the cell if it dominates the holder. If neither dominates, it takes the cell unless it would be the worst
    of the neighbourhood, by front and then by crowding distance. Without `own_cell`, it then takes the cell of that
    worst one instead.

    Source: Nebro, Durillo, Luna, Dorronsoro and Alba, MOCell, EMO, 2007.
    """
    if len(population.X) < size:
        return population.holding(size).join(swarm)[:size]
    cells = cells_taken(population.F, population.violation, swarm.F, swarm.violation, neighbours, rows, own_cell)
    wins = (cells >= 0).nonzero()[0]
    return population.put(cells[wins], swarm[wins]) if len(wins) else population
