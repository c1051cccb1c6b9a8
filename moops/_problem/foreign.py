"""A pymoo problem, as it is."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from moops._base import Array, MoopsError, describe
from moops._problem.borrowed import BorrowedFront
from moops._problem.problem import Problem
from moops._problem.variables import Binary, Choice, Integer, Permutation, Real, Variable

_POOLS = {"StarmapParallelization": "starmap", "DaskParallelization": "client"}
"""pymoo's runners, and what each leaves behind when it is pickled."""
_ORDERINGS = {"TravelingSalesman", "FlowshopScheduling"}
"""pymoo's own problems whose whole numbers are a permutation, which nothing in them says."""


def _one_by_one(function: Callable[[Any], Any], X: Any) -> list[Any]:
    return list(map(function, X))


def _values(problem: Any, X: Any) -> Array:
    runner = problem.elementwise_runner
    if not hasattr(runner, _POOLS.get(type(runner).__name__, "__call__")):  # this is a copy, in one of our workers
        problem.elementwise_runner = _one_by_one
    return np.hstack(problem.evaluate(X, return_values_of=["F", "G", "H"]))


def _takes_batches(problem: Any) -> bool:
    """One that would only loop over its points gets one at a time, so that each is kept, or fails, by itself."""
    runner = problem.elementwise_runner
    return not problem.elementwise or type(runner).__name__ != "LoopedElementwiseEvaluation"


# Stored studies know a problem by the names of the next four functions.
def _of_matrix(problem: Any, X: Array) -> Array:
    return _values(problem, X)


def _of_point(problem: Any, x: Array) -> Array:
    return _values(problem, np.atleast_2d(x)).reshape(*x.shape[:-1], -1)


def _of_names(problem: Any, /, **x: Any) -> Array:
    if not _takes_batches(problem):
        return np.asarray(_values(problem, np.array([x]))[0])
    rows = zip(*(column.tolist() for column in x.values()), strict=True)
    return _values(problem, np.array([dict(zip(x, row, strict=True)) for row in rows]))


def _of_whole_numbers(problem: Any, /, **x: Any) -> Array:
    return _of_point(problem, np.array(list(x.values()), problem.vtype).T.copy())


def _of_order(problem: Any, order: Any) -> Array:
    return _of_point(problem, np.array(order))


def _variable(name: str, variable: Any) -> Variable:
    makers: dict[str, Callable[[], Variable]] = {
        "Real": lambda: Real(*variable.bounds),
        "Integer": lambda: Integer(*variable.bounds),
        "Binary": Binary,
        "Choice": lambda: Choice(variable.options),
    }
    for kind in type(variable).__mro__:
        if kind.__name__ in makers:
            return makers[kind.__name__]()
    raise MoopsError(f"the pymoo variable {name!r} is a {type(variable).__name__}, which moops cannot search.")


def _true_front(problem: Any) -> Array:
    try:
        front = problem.pareto_front()
    except Exception as error:
        raise MoopsError(f"pymoo cannot give this problem's true front: {describe(error)}") from error
    if front is None:
        raise MoopsError("pymoo has no true front for this problem.")
    return np.atleast_2d(front)


def _front(problem: Any) -> BorrowedFront | None:
    overrides = sum("_calc_pareto_front" in vars(kind) for kind in type(problem).__mro__) > 1
    return BorrowedFront(type(problem).__name__, partial(_true_front, problem)) if overrides else None


def _from_pymoo(problem: Any) -> Problem:
    make: Callable[..., Problem] = partial(
        Problem,
        objectives=problem.n_obj,
        inequalities=problem.n_ieq_constr,
        equalities=problem.n_eq_constr,
        vectorized=_takes_batches(problem),
        front=_front(problem),
        name=type(problem).__name__,
    )
    if getattr(problem, "vars", None):
        variables = {name: _variable(name, variable) for name, variable in problem.vars.items()}
        return make(partial(_of_names, problem), variables=variables)
    if any(kind.__name__ in _ORDERINGS and kind.__module__.startswith("pymoo.") for kind in type(problem).__mro__):
        return make(partial(_of_order, problem), variables={"order": Permutation(problem.n_var)})
    names, letter = [f"x{j + 1}" for j in range(problem.n_var)], np.dtype(problem.vtype).kind
    if letter == "b":
        return make(partial(_of_whole_numbers, problem), variables=dict.fromkeys(names, Binary()))
    if problem.xl is None or problem.xu is None:
        raise MoopsError("the pymoo problem has no bounds. Give it xl= and xu=.")
    bounds = np.column_stack([problem.xl, problem.xu])
    if letter in "iu":
        whole = [Integer(np.ceil(lower), np.floor(upper)) for lower, upper in bounds]
        return make(partial(_of_whole_numbers, problem), variables=dict(zip(names, whole, strict=True)))
    return make(partial(_of_point if problem.elementwise else _of_matrix, problem), bounds)


def plain_attributes(problem: object) -> dict[str, Any]:
    """The numbers and words in a pymoo problem, which tell it from another of its class."""
    return {key: value for key, value in vars(problem).items() if type(value) in (bool, int, float, str)}


def is_problem(value: object) -> bool:
    """Whether `as_problem` takes it."""
    kinds = {(kind.__module__, kind.__name__) for kind in type(value).__mro__}
    return isinstance(value, Problem) or ("pymoo.core.problem", "Problem") in kinds


def as_problem(value: object) -> Problem:
    """A problem, given one of moops's or of pymoo's."""
    if not is_problem(value):
        raise MoopsError(f"{value!r:.80} is not a problem. Make one with mo.Problem(...) or mo.problem(name).")
    return value if isinstance(value, Problem) else _from_pymoo(value)
