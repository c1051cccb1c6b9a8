"""Keep the non-dominated points found so far."""

from moops.ops.archive._pareto import epsilon, ratio, refresh, reserve, unbounded, update
from moops.ops.archive._sphere import sphere

__all__ = ["epsilon", "ratio", "refresh", "reserve", "sphere", "unbounded", "update"]
