"""The KKT proximity measure: how far a point is from optimal, with no need of the true front."""

import numpy as np
from numpy.typing import ArrayLike

from moops._base import Array, MoopsError
from moops._core import Space
from moops._problem.foreign import as_problem
from moops._problem.problem import Problem, interface_of
from moops._problem.shapes import as_numbers
from moops.indicators import _checks
from moops.indicators._kkt_methods import Method, solver
from moops.indicators._proximity import Stencil, feasible_scores, infeasible_scores, require_continuous


def _check_beyond(utopia: Array, F: Array) -> None:
    reached = (utopia >= F).any(axis=0)
    if reached.any():
        raise MoopsError(
            f"utopia must be strictly better than every feasible point, but a point reaches it in objective "
            f"{reached.argmax() + 1}. Put it a little beyond the best value of each objective."
        )


def kktpm(
    f: ArrayLike,
    g: ArrayLike | None,
    df: ArrayLike,
    dg: ArrayLike | None,
    utopia: ArrayLike,
    *,
    method: Method = "exact",
) -> Array:
    """Each point's KKT proximity measure, solved exactly. It is 0 at a KKT point and at most 1 at a feasible one.

    With w = (f - utopia) / |f - utopia| and multipliers u >= 0 (Kulkarni, section 3.3), let

        q = |sum_i u_i df_i / w_i + sum_j u_j dg_j|^2 + (1 - sum_i u_i)^2,    l = -sum_j u_j g_j.

    The measure is max(q, l) where max(q, l) + sum_j (u_j g_j)^2 is least. An infeasible point scores
    1 + sum_j max(g_j, 0)^2, and a feasible one with a gradient that is not finite scores 1. Nothing is scaled.

    Args:
        f: The objectives to minimise, of shape (n, M).
        g: The constraints g <= 0, bounds included, of shape (n, J). None if there are none.
        df: The objectives' gradients, of shape (n, M, D).
        dg: The constraints' gradients, of shape (n, J, D), or None.
        utopia: A point that is strictly better than every feasible one in each objective, of shape (M,).
        method: Besides "exact": "fast" is Deb and Abouhawwash's estimate (2016), which can be some tenths off. "de"
            solves by 3,000 generations of differential evolution, as Kulkarni does, and takes about 0.1 s a point.
            "naive" is the KKT error of his equation 3.7 instead: the least |sum_i u_i df_i + sum_j u_j dg_j| over the
            active constraints, with the u_i summing to 1. That has no upper limit, and need not fall towards an
            optimum.

    Example:
        >>> x = np.array([[1.0], [3.0]])  # minimise x^2 and (x - 2)^2
        >>> f, df = np.hstack([x**2, (x - 2) ** 2]), np.stack([2 * x, 2 * (x - 2)], axis=1)
        >>> kktpm(f, None, df, None, utopia=[-1, -1]).round(3).tolist()
        [0.0, 0.974]
    """
    solve = solver(method)
    F = _checks.points("f", f, empty=True)
    n, m = F.shape
    z = _checks.vector("utopia", utopia, m)
    cure = f"For f of shape {F.shape}, give g as ({n}, J), df as ({n}, {m}, D) and dg as ({n}, J, D)."
    G = np.empty((n, 0)) if g is None else _checks._numbers("g", g, 2, cure)
    dF = _checks._numbers("df", df, 3, cure)
    constraints, variables = G.shape[1], dF.shape[2]
    if len(G) != n or dF.shape[:2] != (n, m) or not variables:
        raise MoopsError(f"g has shape {G.shape} and df has shape {dF.shape}. {cure}")
    dG = as_numbers(np.empty((n, 0, variables)) if dg is None else dg, (n, constraints, variables), "dg has", cure)
    if np.isnan(G).any():
        raise MoopsError(f"g is NaN in row {np.isnan(G).any(axis=1).argmax()}. Leave out the points that failed.")
    _check_beyond(z, F[(G <= 0).all(axis=1)])
    return solve(F - z, G, dF, dG, np.full((n, variables, 2), np.inf))


def kktpm_at(
    problem: Problem,
    X: ArrayLike,
    *,
    utopia: ArrayLike | None = None,
    scaled: bool = False,
    t: float | None = None,
    method: Method = "exact",
) -> Array:
    """The KKT proximity measure of a problem at each row of `X`, with its bounds among the constraints.

    Gradients are the problem's own, or else finite differences that stay in the box. A point whose evaluation fails
    scores infinity. A gradient that is not finite gives 1, unless it is an objective's infinite slope that presses a
    variable against the bound on which it lies, as on the Pareto set of ZDT6: the bound then holds it.

    Args:
        problem: Its variables must be real.
        X: Points in its box, a row each.
        utopia: In the problem's own signs. By default, 1% of each objective's range beyond the best feasible values.
        scaled: Measure objectives in their range over the feasible points, and variables in the sides of the box, as
            the operators do. Units then make no difference.
        t: The time, for a problem that changes.
        method: As in `kktpm`.
    """
    problem = as_problem(problem)
    require_continuous(interface_of(problem).space)
    solve = solver(method)
    lower, upper = problem.bounds.T  # the user's own, which differ from the searched box on a log scale
    space = Space(lower, upper, problem.objectives, problem.inequalities, problem.equalities)
    X = interface_of(problem).encoding.matrix(X)
    strays = ~((space.lower <= X) & (space.upper >= X)).all(axis=1)
    if strays.any():
        raise MoopsError(f"X[{strays.argmax()}] is outside the problem's bounds. Give points that lie within them.")
    z = (
        None
        if utopia is None
        else _checks.vector("utopia", utopia, problem.objectives) * interface_of(problem).space.signs
    )
    width = interface_of(problem).scored_width
    values = problem.evaluate(X, t)
    points = interface_of(problem).scored(X, values)[0]
    scores, feasible = infeasible_scores(points, space), points.violation == 0
    if feasible.any():
        points = points[feasible]
        if z is not None:
            _check_beyond(z, points.F)
        if problem.has_gradient:
            slopes = problem.gradient(points.X, t)
        else:
            stencil = Stencil(points.X, space)
            slopes = stencil.slopes(values[feasible, :width], problem.evaluate(stencil.probes, t)[:, :width])
        slopes[:, : problem.objectives] *= interface_of(problem).space.signs[:, None]
        scores[feasible] = feasible_scores(points, slopes, space, z, scaled=scaled, solve=solve)
    return scores
