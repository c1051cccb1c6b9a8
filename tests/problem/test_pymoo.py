"""pymoo's problems, as they are."""

from multiprocessing.pool import ThreadPool

import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Integer, Real
from pymoo.parallelization.starmap import StarmapParallelization
from pymoo.problems import get_problem
from pymoo.problems.single.traveling_salesman import create_random_tsp_problem

import moops as mo
from moops.study import Study
from tests.support.small_runs import assert_same, small


def test_a_pymoo_problem_runs_as_it_is():
    problem = get_problem("tnk")
    result = mo.minimize(problem, "nsga2", evaluations=1000, seed=0)
    F, G = problem.evaluate(result.X)
    assert result.feasible and np.allclose(result.F, F) and np.allclose(result.G, G)


def test_a_mixed_elementwise_pymoo_problem_with_an_equality():
    from pymoo.core.variable import Binary, Choice

    class Mixed(ElementwiseProblem):
        def __init__(self):
            kinds = {
                "x": Real(bounds=(0, 1)),
                "k": Integer(bounds=(0, 3)),
                "c": Choice(options=["a", "bb"]),
                "b": Binary(),
            }
            super().__init__(vars=kinds, n_obj=2, n_eq_constr=1)

        def _evaluate(self, X, out, *args, **kwargs):
            out["F"], out["H"] = [X["x"] + len(X["c"]), 1 - X["x"] + X["b"]], X["k"] - 2

    result = mo.minimize(Mixed(), small(), evaluations=400, seed=0)
    assert {tuple(row) for row in result.X[:, 1:]} == {(2, "a", False)}


class Batches(Problem):
    def __init__(self, **options):
        super().__init__(n_obj=2, **options)
        self.seen = []

    def _evaluate(self, X, out):
        self.seen.append(X)
        a = np.array([next(iter(x.values())) if isinstance(x, dict) else x[0] for x in X], float)
        out["F"] = np.column_stack([a, -a])


class Single(ElementwiseProblem):
    def __init__(self, **options):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1, **options)

    def _evaluate(self, x, out):
        out["F"] = [x[0], 1 - x[0] + x[1]]


@pytest.mark.parametrize("vtype", [int, np.int64, np.int32, np.uint8, np.dtype("int16"), bool, np.bool_, float, None])
def test_it_gets_whole_batches_of_its_own_type(vtype):
    problem = Batches(n_var=3, xl=0, xu=9.5, vtype=vtype)
    mo.minimize(problem, small(), evaluations=30, seed=1)
    assert {(X.shape, X.dtype) for X in problem.seen} == {((10, 3), np.dtype(vtype))}


def test_mixed_variables_come_in_batches_too():
    problem = Batches(vars={"k": Integer(bounds=(0, 9)), "x": Real(bounds=(0, 1))})
    mo.minimize(problem, small(), evaluations=20, seed=1)
    assert [len(X) for X in problem.seen] == [10, 10] and type(problem.seen[0][0]["k"]) is int


def test_its_own_runner_gets_the_batches_and_is_not_missed_in_a_worker():
    with ThreadPool(2) as pool:
        sizes = []
        runner = StarmapParallelization(lambda f, X: sizes.append(len(X)) or pool.starmap(f, X))
        plain = mo.minimize(Single(), small(), evaluations=20, seed=1)
        for options in ({}, {"workers": 2}):
            assert_same(
                mo.minimize(Single(elementwise_runner=runner), small(), evaluations=20, seed=1, **options), plain
            )
    assert sizes == [10, 10]


def test_a_study_takes_one_and_tells_it_from_another_of_its_class(tmp_path):
    def study(alpha):
        problem = get_problem("dtlz4", n_var=4, n_obj=2, alpha=alpha)
        return Study([small()], [problem], evaluations=40, seeds=2).run(tmp_path, workers=1)

    assert [study(alpha).new_runs for alpha in (100, 100, 2)] == [2, 0, 2]


def test_a_front_that_pymoo_cannot_give_is_done_without():
    class Remote(Single):
        def _calc_pareto_front(self):
            raise OSError("no network")

    with pytest.warns(UserWarning, match="no network"):
        report = Study([small()], [Remote()], evaluations=40, seeds=2).run(workers=1)
    assert report["hypervolume"].medians > 0
    result = mo.minimize(Remote(), small(), evaluations=40, seed=0)
    with pytest.warns(UserWarning, match="no network"):
        assert mo.plots.front(result).has_data()


def test_a_run_from_the_shell_asks_pymoo_for_a_front_only_to_draw_it(command_line, tmp_path):
    (tmp_path / "remote.py").write_text(
        "from pymoo.problems.multi.zdt import ZDT1\n"
        "class Remote(ZDT1):\n"
        "    def _calc_pareto_front(self):\n"
        "        open('asked', 'w').close()\n"
        "problem = Remote()\n"
    )
    assert command_line("run nsga2 remote.py:problem --evaluations 200")[0] == 0
    assert not (tmp_path / "asked").exists()
    status, printed = command_line("run nsga2 remote.py:problem --evaluations 200 --plot front.png")
    assert status == 0 and "no true front" in printed
    assert (tmp_path / "asked").exists() and (tmp_path / "front.png").exists()


def test_design_and_kkt_proximity_take_one():
    search = mo.design.Search([Single()], evaluations=60, starts=[small()], held_out=[], seeds=1, slowdown=1000)
    assert len(search.run(2, workers=1).trials) == 2
    assert mo.indicators.kktpm_at(Single(), [[0.5, 0], [0.5, 0.5]]).argmax() == 1


def test_pymoos_own_tour_is_a_permutation():
    tour = create_random_tsp_problem(7)
    result = mo.minimize(tour, small(), evaluations=100, seed=1)
    assert result.F[0, 0] == pytest.approx(tour.get_route_length(list(result.X[0, 0])))
    assert sorted(result.X[0, 0]) == list(range(7))
