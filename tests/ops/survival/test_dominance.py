"""Pruned and cellular survival, on worked examples."""

import numpy as np
import pytest

from moops._core.points import Points
from moops.ops import reference, survival
from tests.support.points import numbered, sorted_rows


def test_pruning_updates_the_crowding_distances():
    f = np.array([0, 0.2, 0.48, 0.5, 0.52, 0.8, 1])  # judged all at once, the three in the middle would all go
    pool = numbered(np.column_stack([f, 1 - f]))
    assert {2, 3, 4} & set(sorted_rows(survival.pruned()(pool, pool[:0], np.arange(4), 4)))


def test_paired_offspring_meet_their_own_parents_first():
    pool = numbered([[1, 1], [5, 5], [7, 7], [8, 9], [2, 2], [4, 4], [7, 7], [9, 8]])
    assert sorted_rows(survival.pruned(paired=True)(pool[4:], pool[:4], np.arange(4), 5)) == [0, 3, 5, 6, 7]
    assert sorted_rows(survival.pruned()(pool[4:], pool[:4], np.arange(4), 4)) == [0, 1, 4, 5]


@pytest.mark.parametrize(
    ("offspring", "takes"), [([4, 4], True), ([6, 6], False), ([2.5, 7.5], True), ([1, 20], False)]
)
def test_an_offspring_contests_its_cell(offspring, takes):
    population, child = numbered([[5, 5], [0, 10], [10, 0], [5.1, 4.9]]), Points.of([[9]], [offspring])
    after = survival.cellular()(child, population, reference.torus()(4), np.array([0]), 4)
    assert after.X[:, 0].tolist() == [9 if takes else 0, 1, 2, 3]


@pytest.mark.parametrize(("offspring", "cell"), [([4, 4], 0), ([6, 6], None), ([2.5, 7.5], 3), ([5.6, 4.9], 3)])
def test_an_offspring_that_ties_with_the_holder_can_take_the_worst_cell_instead(offspring, cell):
    population, child = numbered([[5, 5], [0, 10], [10, 0], [5.5, 5.5]]), Points.of([[9]], [offspring])
    after = survival.cellular(own_cell=False)(child, population, np.tile(np.arange(4), (4, 1)), np.array([0]), 4)
    assert after.X[:, 0].tolist() == [9 if place == cell else place for place in range(4)]
