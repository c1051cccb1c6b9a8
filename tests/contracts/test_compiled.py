"""Every recipe that can be compiled, every compilable operator, and a sample of hybrids give the walk's bits."""

import random

import numpy as np
import pytest

import moops as mo
from moops._core.registry import BUILTIN
from tests.support.awkward_problems import Case
from tests.support.both_ways import compilable, same_both_ways
from tests.support.hybrids import pairings, parent

PROMISED = ["nsga2", "smpso", "omopso", "mopso", "mofpso", "sms-emoa", "moead", "moead-de", "sdmopso", "d2mopso"]
PROMISED += ["paes", "mocell", "default"]
RECIPES = [name for name in mo.recipe_names() if compilable(parent(name))]
AWKWARD = [
    Case("mixed", 2, constraint="half", failure=np.nan, maximise=True),
    Case("one fixed", 3, scales=(1e6, 1.0), constraint="equality"),
    Case("mixed", 5, constraint="0/1"),
]


def hybrids():
    """A pairing for each operator that can be compiled, and some more, all drawn with a fixed seed."""
    pairs = [pair for pair in pairings() if pair[0] in RECIPES and BUILTIN[pair[1]]._jit]
    random.Random(0).shuffle(pairs)
    found = {}
    for name, operator in pairs:
        if len(found.setdefault(operator, [])) < 1 + (len(found) % 3 == 0):
            try:
                hybrid = parent(name).replace(**{BUILTIN[operator].role: BUILTIN[operator]()})
                mo.Run(AWKWARD[0].problem(), hybrid, evaluations=10)
            except mo.MoopsError:
                continue
            found[operator] += [pytest.param(hybrid, id=f"{name} {operator}")] if compilable(hybrid) else []
    return [each for several in found.values() for each in several]


def test_the_main_recipes_can_be_compiled():
    assert set(PROMISED) <= set(RECIPES)


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe(name):
    tried = 0
    for problem in (mo.problem("zdt1"), *(case.problem() for case in AWKWARD)):
        try:
            mo.Run(problem, parent(name), evaluations=10)
        except mo.MoopsError:
            continue
        tried += same_both_ways(problem, parent(name), evaluations=611).evaluations > 0
    if not tried:
        same_both_ways(mo.Problem(np.sum, [(-1, 1)] * 3, 1), parent(name), evaluations=611)


@pytest.mark.parametrize("name", PROMISED)
def test_a_recipe_at_its_own_size(name):
    same_both_ways(mo.problem("zdt3"), name, evaluations=2345)


def test_offspring_of_one_batch_that_take_the_same_cell():
    same_both_ways(mo.problem("zdt1"), mo.recipe("mocell", size=16, batch=16, own_cell=False), evaluations=611)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("hybrid", hybrids())
def test_a_hybrid(hybrid):
    for problem in (mo.problem("zdt1", variables=4), AWKWARD[0].problem()):
        same_both_ways(problem, hybrid, evaluations=333)
