"""Archives under Pareto dominance and epsilon-dominance. They hold no copies and no failed points."""

from typing import Annotated

from moops._base import Indices
from moops._core import Asking, Evaluate, Points, Range, Size, Slot, operator
from moops._core.fronts import merged, nondominated, within_capacity
from moops._kernels.arrays.rows import rows_among
from moops._kernels.arrays.scaling import scaled
from moops._kernels.density.grid import best_in_boxes
from moops._kernels.pareto.acceptance import kept_by_ratio
from moops.ops._shared.hypervolume import thin_front

_SHORTLIST = Slot("shortlist", "The only points that an archive may take. Bind it to another store.", type=Points)


@operator(role="archive", jit=True)
def update(swarm: Points, archive: Points, all_rows: Indices, *, size: Size | None = None) -> Points:
    """Add the swarm to the archive, and drop whatever is dominated.

    `size` is the archive's capacity, in points; None means the size of the swarm. A `truncate` operator should follow,
    to choose who leaves when it overflows. If none does, crowding distance decides, at the next update.

    Source: common practice; described in Al Moubayed, PhD thesis, 2014, section 2.8.2.
    """
    return merged(within_capacity(archive.holding(len(all_rows) if size is None else size)), swarm)


@operator(role="archive", jit=True)
def unbounded(swarm: Points, archive: Points) -> Points:
    """Keep every non-dominated point. Time and memory grow with their number.

    Source: common practice; the external archive of Al Moubayed, PhD thesis, 2014, section 3.4.2.
    """
    return merged(archive.holding(None), swarm)


@operator(role="archive", jit=True)
def epsilon(
    swarm: Points,
    archive: Points,
    *,
    epsilon: Annotated[float, Range(1e-12, 1e100, usual=(0.002, 0.05))] = 0.0075,
    relative: bool = True,
) -> Points:
    """Cut objective space into boxes of side `epsilon`, and keep one point in each non-dominated box.

    That is the point nearest to the box's best corner. The side is a share of each objective's range on the front or,
    if not `relative`, in the objectives' own units. The boxes bound the archive, so it has no capacity.

    Source: Laumanns, Thiele, Deb and Zitzler, epsilon-dominance archiving, Evolutionary Computation, 2002.
    """
    front = merged(archive.holding(None), swarm)
    return front[best_in_boxes(scaled(front.F, front.F) if relative else front.F, epsilon)]


@operator(role="archive")
def ratio(
    swarm: Points,
    archive: Points,
    shortlist: Annotated[Points | None, _SHORTLIST],
    *,
    epsilon: Annotated[float, Range(1e-12, 1e100, usual=(0.002, 0.05))] = 0.0075,
) -> Points:
    """Offer the members in turn, each with its objectives divided by 1 + `epsilon`, under plain dominance.

    On positive objectives a newcomer ousts points that are slightly better than it, so the front can slip back. On
    negative ones it must lead by a margin, so dominated points stay, without bound. It serves to repeat results;
    `archive.epsilon` is the sounder rule. Bind `shortlist` to another store to offer only the members that it holds.

    Source: the multiplicative form of Laumanns, Thiele, Deb and Zitzler's epsilon-dominance, as early versions of
    jMetal applied it.
    """
    offered = swarm if shortlist is None else swarm[rows_among(swarm.X, shortlist.X)]
    pool = archive.holding(None).join(offered)
    return pool[kept_by_ratio(pool.F, pool.violation, len(archive), epsilon)]


@operator(role="archive", jit=True)
def reserve(swarm: Points, archive: Points, *, size: Size = 800) -> Points:
    """Keep up to `size` non-dominated points, for a `report` operator to choose from.

    When it overflows, it is cut to half, by hypervolume contribution, as in `survival.contribution`. So the cost of
    thinning is paid seldom, and it needs no `truncate` operator.

    Source: moops's own.
    """
    front = merged(archive.holding(size), swarm)
    return front if len(front.X) <= size else front[thin_front(front.F, (size + 1) // 2)]


@operator(role="refresh", writes="archive")
def refresh(archive: Points) -> Asking[Points]:
    """Evaluate the whole archive again, whether the problem has changed or not, and drop what is now dominated.

    It costs an evaluation for each member at each call. Its role is `refresh`, so `without("refresh")` saves those.

    Source: moops's own, for methods that detect no change, such as the maximinPSO of Helbig's thesis on DVEPSO,
    section 8.1.2.
    """
    fresh: Points = yield Evaluate(archive.moved(archive.X), probe=True)
    return nondominated(fresh).holding(archive.capacity)
