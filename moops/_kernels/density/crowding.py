"""Crowding distance: the sum over objectives of the gap between a point's two neighbours, as a share of the range."""

import numpy as np

from moops._base import Array, Indices
from moops._kernels.arrays.sorting import argsort, order_rows
from moops._kernels.arrays.tournament_tree import set_leaf, tournament_tree
from moops._kernels.jit import inlined_kernel, kernel
from moops._kernels.pareto.dominance import compare, ranks_in_order
from moops._kernels.pareto.fronts import group_by_front


@kernel
def _order_by(F: Array, k: int) -> tuple[Indices, float]:
    """The rows in order of one objective, and 1 / its range. That is 0 for an objective that does not count."""
    column = np.empty(len(F))
    for i in range(len(F)):
        column[i] = F[i, k]
    order = argsort(column)
    scale = 1.0 / (column[order[-1]] - column[order[0]]) if len(F) else 0.0
    return order, (scale if scale < np.inf else 0.0)


@kernel
def crowding(F: Array) -> Array:
    """Each row's crowding distance, infinite at the ends. A flat objective adds nothing. O(m n log n)."""
    distance = np.zeros(len(F))
    for k in range(F.shape[1]):
        order, scale = _order_by(F, k)
        if scale > 0.0:
            distance[order[0]] = distance[order[-1]] = np.inf
            for at in range(1, len(F) - 1):
                distance[order[at]] += (F[order[at + 1], k] - F[order[at - 1], k]) * scale
    return distance


@inlined_kernel
def _gaps(F: Array, below: Indices, above: Indices, scales: Array, i: int) -> float:
    total = 0.0
    for k in range(F.shape[1]):
        if scales[k] > 0.0:
            if below[i, k] < 0 or above[i, k] < 0:
                return 1e300  # an end goes last, but before a row that has gone already
            total += (F[above[i, k], k] - F[below[i, k], k]) * scales[k]
    return total


@kernel
def thin_by_crowding(F: Array, keep: int) -> Indices:
    """The `keep` rows left by removing the most crowded, one at a time, with the distances kept up to date.

    The ranges stay those of all the rows. O(m n log n).
    """
    n, m = F.shape
    below, above, scales = np.empty((n, m), np.int64), np.empty((n, m), np.int64), np.empty(m)
    for k in range(m):
        order, scales[k] = _order_by(F, k)
        for at in range(n):
            below[order[at], k] = order[at - 1] if at > 0 else -1
            above[order[at], k] = order[at + 1] if at < n - 1 else -1
    distance = np.empty(n)
    for i in range(n):
        distance[i] = _gaps(F, below, above, scales, i)
    distance, tree = tournament_tree(distance)
    for _ in range(n - keep):
        gone = tree[1]
        distance[gone] = np.inf
        set_leaf(tree, distance, gone)
        for k in range(m):
            if below[gone, k] >= 0:
                above[below[gone, k], k] = above[gone, k]
            if above[gone, k] >= 0:
                below[above[gone, k], k] = below[gone, k]
        for side in range(2 * m):
            i = below[gone, side // 2] if side % 2 else above[gone, side // 2]
            if i >= 0:
                gaps = _gaps(F, below, above, scales, i)
                if gaps != distance[i]:
                    distance[i] = gaps
                    set_leaf(tree, distance, i)
    kept, count = np.empty(n, np.int64), 0
    for i in range(n):
        kept[count] = i
        count += distance[i] < np.inf
    return kept[:count]


@kernel
def rank_and_crowd(F: Array, V: Array, keep: int) -> tuple[Indices, Array]:
    """NSGA-II's survivors: whole fronts while they fit, then the least crowded of the next.

    Returns at most `keep` rows and the cost of each: its front, plus a fraction that falls as its crowding distance
    grows. Rows without values are left out, unless there are no others.
    """
    n, m = F.shape
    order = order_rows(V, F)
    by_front, starts = group_by_front(order, ranks_in_order(F, V, order))
    keep = min(keep, n)
    rows, cost = np.empty(keep, np.int64), np.empty(keep)
    count = front = 0
    while count < keep and (front == 0 or V[by_front[count]] < np.inf):
        start, members = count, starts[front + 1] - count
        values = np.empty((members, m))
        for at in range(members):
            for k in range(m):
                values[at, k] = F[by_front[start + at], k]
        costs = crowding(values)
        for at in range(members):
            costs[at] = front + 1.0 / (2.0 + costs[at])
        wanted = np.ones(members, np.int64)
        if start + members > keep:
            for at in argsort(costs)[keep - start :]:
                wanted[at] = 0
        for at in range(members):
            if wanted[at]:
                rows[count], cost[count] = by_front[start + at], costs[at]
                count += 1
        front += 1
    return rows[:count], cost[:count]


@kernel
def cells_taken(F: Array, V: Array, new_F: Array, new_V: Array, around: Indices, cells: Indices, own: bool) -> Indices:
    """The cell that each new point takes, or -1.

    It takes its own if it dominates the holder. Where neither dominates, and one of those around is worse by front and
    crowding, it takes its `own`, or else that of the worst.
    """
    count, m = around.shape[1], F.shape[1]
    out, local_F, local_V = np.empty(len(cells), np.int64), np.empty((count + 1, m)), np.empty(count + 1)
    for i in range(len(cells)):
        outcome = compare(new_F, new_V, i, F, V, cells[i])
        out[i] = cells[i] if outcome < 0 else -1
        if outcome == 0:
            for at in range(count + 1):
                local_V[at] = V[around[cells[i], at]] if at < count else new_V[i]
                for k in range(m):
                    local_F[at, k] = F[around[cells[i], at], k] if at < count else new_F[i, k]
            worst = count * (count + 1) // 2  # the sum of all places, less those that are kept
            for kept in rank_and_crowd(local_F, local_V, count)[0]:
                worst -= kept
            if worst < count:
                out[i] = cells[i] if own else around[cells[i], worst]
    return out
