"""A problem as the driver sees it: searched columns on one side, and the user's code on the other."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from moops._base import Array, MoopsError, finite_number, located
from moops._core import Points, Space
from moops._kernels.arrays.values import split_values
from moops._problem.clock import Clock
from moops._problem.encoding import Encoding
from moops._problem.labelled import by_name, is_labelled, is_table
from moops._problem.shapes import WrongShape, as_numbers, describe_row, is_missing


@attrs.frozen(eq=False, kw_only=True)
class Interface:
    """How to call the user's code, and how to read what it returns. It has no name and no true front."""

    function: Callable[..., Any] | None
    gradient: Callable[..., Any] | None
    repair: Callable[..., Any] | None
    vectorized: bool
    by_name: bool
    """Whether the code takes the variables as keywords."""
    encoding: Encoding
    space: Space
    tolerance: float
    clock: Clock | None
    names: tuple[str, ...]
    """The names of a point's values: the objectives, the inequalities, the equalities, then the outputs."""
    outputs: tuple[str, ...]
    """The last of those names. Their values are kept with a point, and play no part in the search."""
    width: int = attrs.field(init=False, default=attrs.Factory(lambda self: len(self.names), takes_self=True))
    """How many values a point has, outputs included."""
    noisy: bool | None = None
    """Whether an external program may give one point different values. Of a Python function that is not known."""
    fingerprints: Mapping[str, str] = attrs.Factory(dict)
    """For an external program, hashes of its "command" and of its "files", as they were when the problem was read."""
    sources: tuple[Path, ...] = ()
    """For an external program, the problem file and the files and folders that it names."""

    @property
    def scored_width(self) -> int:
        """How many of a point's values are objectives and constraints."""
        return self.width - len(self.outputs)

    @property
    def row(self) -> str:
        """The layout of one point's values, in words."""
        return describe_row(self.space.objectives, self.space.inequalities, self.space.equalities, len(self.outputs))

    def scored(self, X: Array, values: Array) -> tuple[Points, int]:
        """The points at `X` with a function's rows, but for outputs, as their values, and how many failed."""
        n, space = len(values), self.space
        F, G = np.empty((n, space.objectives)), np.empty((n, space.inequalities + space.equalities))
        violation = np.empty(n)
        failures = split_values(values, space.signs, space.inequalities, self.tolerance, F, G, violation)
        return Points(X, F, G, violation, None), failures

    def time(self, t: float | None) -> dict[str, float]:
        """The keyword that tells the user's code the time."""
        if self.clock is not None:
            return {"t": 0.0 if t is None else finite_number("t", t)}
        if t is not None:
            raise MoopsError("this problem does not change, so it takes no t=.")
        return {}

    def call(self, function: Callable[..., Any], X: NDArray[Any], time: dict[str, float]) -> Any:
        """Call vectorized user code."""
        return function(**self.encoding.arguments(X), **time) if self.by_name else function(X, **time)

    def each(self, function: Callable[..., Any], X: NDArray[Any], time: dict[str, float]) -> Any:
        """Call user code of one point on each row in turn, lazily."""
        if self.by_name:
            return (function(**record, **time) for record in self.encoding.records(X))
        return (function(x, **time) for x in X) if time else map(function, X)

    def values(self, X: NDArray[Any], time: dict[str, float]) -> Array:
        """Evaluate a matrix that the function may keep or change."""
        if self.function is None:
            raise MoopsError("this problem has no function. Use mo.Run, and tell it the values of what it asks.")
        if self.vectorized:
            return self.checked(self.call(self.function, X, time), len(X), "the function returned")
        values = np.empty((len(X), self.width))
        for i, returned in enumerate(self.each(self.function, X, time)):
            values[i] = self.checked_row(returned)
        return values

    def checked(self, returned: Any, n: int, source: str) -> Array:
        """The values of `n` points as a new matrix."""
        if type(returned) is np.ndarray and returned.shape == (n, self.width) and returned.dtype == np.float64:
            return returned.copy()
        cure = f"Give one row for each point: {self.row}. np.column_stack joins columns."
        if (columns := by_name(returned, self.names, source)) is not None:
            cure = "Give a column for each name, with a value for each point."
            named = zip(self.names, columns, strict=True)
            return np.column_stack([as_numbers(column, (n,), f"for {name!r} {source}", cure) for name, column in named])
        if isinstance(returned, list | tuple) and any(map(is_labelled, returned)):
            returned = [self._row(row, source) for row in returned]
        return as_numbers(returned, (n, self.width), source, cure)

    def checked_row(self, returned: Any) -> Any:
        """The values of one point, as something that can be assigned to a row of floats."""
        if type(returned) in (tuple, list) and len(returned) == self.width:
            for value in returned:
                if not isinstance(value, float):
                    break
            else:
                return returned
        elif type(returned) is np.ndarray and returned.shape == (self.width,) and returned.dtype == np.float64:
            return returned.copy()
        return self._row(returned, "the function returned")

    def _row(self, returned: Any, source: str) -> Array:
        if is_missing(returned) or (np.isscalar(returned) and not is_labelled(returned) and returned != returned):
            return np.full(self.width, np.nan)  # a lone NaN is a point that failed
        if type(returned) not in (tuple, list):
            if (named := by_name(returned, self.names, source)) is not None:
                one_row_table = is_table(returned) or (isinstance(returned, np.ndarray) and returned.ndim > 0)
                return self.checked(returned, 1, source)[0] if one_row_table else self._row(named, source)
            if self.width == 1 and np.isscalar(returned):
                returned = [returned]
        cure = f"Return one flat row ({self.row}), or correct objectives=, inequalities=, equalities= or vectorized=."
        cure += " For a point that failed, return NaN." * (returned is None)
        return as_numbers(returned, (self.width,), source, cure)

    def jacobians(self, X: NDArray[Any], time: dict[str, float]) -> Array:
        """The user's gradients at the user's points."""
        if self.gradient is None:
            raise MoopsError("this problem gives no gradients. Pass gradient= to mo.Problem.")
        shape = (self.scored_width, len(self.encoding.variables))
        row = describe_row(self.space.objectives, self.space.inequalities, self.space.equalities)
        cure = f"Give a row for each value ({row}) and a column for each variable."
        if self.vectorized:
            return as_numbers(self.call(self.gradient, X, time), (len(X), *shape), "the gradient returned", cure)
        rows = [as_numbers(each, shape, "the gradient returned", cure) for each in self.each(self.gradient, X, time)]
        return np.array(rows).reshape(len(X), *shape)

    def derivatives(self, positions: Array, t: float | None) -> Array | None:
        """The problem's own gradients, for the minimised objectives and with respect to the searched columns."""
        if self.gradient is None:
            return None
        X = self.encoding.decode(positions)
        jacobians = self.jacobians(X.copy(), self.time(t))
        jacobians[:, : self.space.objectives] *= self.space.signs[:, None]
        if not self.encoding.plain:
            logarithmic = np.array([getattr(variable, "log", False) for variable in self.encoding.variables.values()])
            jacobians[:, :, logarithmic] *= X[:, None, logarithmic]
        return jacobians

    def repaired(self, positions: Array, time: dict[str, float]) -> Array:
        """The positions after the problem's repair. A variable that it left alone keeps its unrounded position."""
        encoding = self.encoding
        with located("what repair returned"):
            X = encoding.matrix(self._repairs(encoding.decode(positions), time))
            if len(X) != len(positions):
                raise MoopsError(f"there are {len(X)} points in place of {len(positions)}.")
            encoded = encoding.encode(X)
        changed = encoding.decode(positions) != X
        return np.where(changed[:, list(self.space.owners)], encoded, positions)

    def _repairs(self, X: NDArray[Any], time: dict[str, float]) -> Any:
        assert self.repair is not None
        if not self.vectorized:
            return [self._in_order(each) for each in self.each(self.repair, X, time)]
        returned = self.call(self.repair, X, time)
        if (columns := by_name(returned, list(self.encoding.variables), "it has")) is not None:
            try:
                return list(zip(*columns, strict=True))
            except (TypeError, ValueError):
                raise WrongShape(
                    f"give a column for each variable, with a value for each of {len(X)} points."
                ) from None
        if isinstance(returned, list | tuple):
            return [self._in_order(each) for each in returned]
        return self._in_order(returned)

    def _in_order(self, returned: Any) -> Any:
        """What a repair returned, with any names replaced by their places."""
        if isinstance(returned, np.ma.MaskedArray) and not is_labelled(returned) and np.ma.is_masked(returned):
            raise MoopsError("some of it is masked. Give every variable a value.")
        return by_name(returned, list(self.encoding.variables), "it has") or returned
