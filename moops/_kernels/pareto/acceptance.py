"""Whether a newcomer is accepted: in its parent's place, with an archive to settle ties, or into an archive."""

import numpy as np

from moops._base import Array, Mask
from moops._kernels.arrays.scaling import extremes
from moops._kernels.jit import kernel
from moops._kernels.pareto.dominance import compare


@kernel
def _cell_mates(F: Array, i: int, archive: Array, low: Array, scale: Array, divisions: int) -> int:
    """How many archive members share the cell of row `i`."""
    count = 0
    for j in range(len(archive)):
        for k in range(F.shape[1]):
            own, other = np.floor((F[i, k] - low[k]) * scale[k]), np.floor((archive[j, k] - low[k]) * scale[k])
            if min(own, divisions - 1) != min(other, divisions - 1):
                break
        else:
            count += 1
    return count


@kernel
def accepted_by_grid(F: Array, V: Array, archive: Array, archive_V: Array, divisions: int) -> Mask:
    """PAES's test for each mutant. `F` and `V` hold the parents, then the mutants."""
    n = len(V) // 2
    (low, high), (least, greatest) = extremes(F), extremes(archive)
    scale, out = np.empty(len(low)), np.empty(n, np.bool_)
    for k in range(len(low)):
        low[k], high[k] = min(low[k], least[k]), max(high[k], greatest[k])
        scale[k] = divisions / (high[k] - low[k]) if high[k] > low[k] else 0.0
    for i in range(n):
        outcome = -1 if V[i] == np.inf else compare(F, V, n + i, F, V, i)
        for j in range(len(archive)):
            if outcome != 0:
                break
            outcome = compare(F, V, n + i, archive, archive_V, j)
        if outcome == 0:
            crowd = _cell_mates(F, i, archive, low, scale, divisions)
            out[i] = _cell_mates(F, n + i, archive, low, scale, divisions) < crowd
        else:
            out[i] = outcome < 0
    return out


@kernel
def kept_by_ratio(F: Array, V: Array, settled: int, epsilon: float) -> Mask:
    """Which rows stay, as each after the first `settled` is offered in turn, with its objectives over 1 + `epsilon`."""
    columns, kept = np.ascontiguousarray(F.T), np.arange(len(F)) < settled
    leads, trails = np.empty(len(F), np.bool_), np.empty(len(F), np.bool_)
    for i in range(settled, len(F)):
        leads[:i], trails[:i] = False, False
        for column in columns:  # an objective at a time, which is many times faster than a pair of rows at a time
            own = column[i] / (1.0 + epsilon)
            for j in range(i):
                leads[j] |= own < column[j]
                trails[j] |= own > column[j]
        beaten, violation = V[i] == np.inf, V[i]
        for j in range(i):
            level, ahead = violation == V[j], leads[j]
            beaten |= kept[j] & ((violation > V[j]) | (level & trails[j] & ~ahead))
            leads[j] = (violation < V[j]) | (level & ~trails[j])
        kept[i] = not beaten
        for j in range(0 if beaten else i):
            kept[j] &= ~leads[j]
    return kept
