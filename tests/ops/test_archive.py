"""What an archive admits, and how it is bounded and refreshed."""

import numpy as np
import pytest

import moops as mo
from moops.ops import archive, truncate
from tests.support.oracles import best_rows, dominates, unit
from tests.support.points import fronts, on_line, points, rows_of


@pytest.mark.parametrize(("epsilon", "relative"), [(0.03, True), (0.3, True), (0.4, False), (1e4, False)])
@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_an_epsilon_archive_keeps_the_point_nearest_the_corner_of_each_best_box(objectives, epsilon, relative):
    for F in fronts(objectives):
        places = (unit(F) if relative else F) / epsilon
        boxes = np.floor(places)
        remainder = np.linalg.norm(places - boxes, axis=1)
        kept = rows_of(archive.epsilon(epsilon=epsilon, relative=relative)(points(F), points(F)[:0]))
        assert sorted(boxes[kept].tolist()) == sorted(boxes[best_rows(points(boxes))].tolist())
        for row in kept:
            assert remainder[row] == pytest.approx(remainder[(boxes == boxes[row]).all(axis=1)].min())


@pytest.mark.parametrize("shift", [0, -2])
@pytest.mark.parametrize("objectives", [2, 3])
def test_a_ratio_archive_takes_each_member_in_turn_with_its_objectives_shrunk(objectives, shift):
    rng = np.random.default_rng(0)
    F, violation = rng.random((300, objectives)) + shift, np.maximum(np.linspace(1, -3, 300), 0).round(1)
    violation[::17] = np.inf
    swarm, shrunk, kept = points(F, violation), points(F / 1.05, violation), []
    for row in np.flatnonzero(swarm.usable):
        if not any(dominates(swarm, other, shrunk, row) for other in kept):
            kept = [other for other in kept if not dominates(shrunk, row, swarm, other)] + [row]
    ratio = archive.ratio(epsilon=0.05)
    assert rows_of(ratio(swarm[100:], ratio(swarm[:100], swarm[:0], None), None)) == kept


def test_a_ratio_archive_lets_a_slightly_worse_newcomer_in_if_it_is_on_the_shortlist():
    old, new = points([[1, 1]]), points([[1.005, 1.005]], first=1)
    assert rows_of(archive.ratio()(new, old, new)) == [1]
    assert rows_of(archive.ratio()(new, old, old)) == [0]


def test_an_archive_overflows_until_it_is_truncated_or_next_updated():
    swarm, rows = on_line(0, 0.1, 0.12, 0.5, 1), np.arange(4)
    full = archive.update()(swarm, swarm[:0], rows)
    assert (len(full), full.capacity) == (5, 4)
    assert archive.update(size=3)(swarm, swarm[:0], rows).capacity == 3
    assert sorted(rows_of(truncate.crowding()(full))) == [0, 2, 3, 4]
    assert sorted(rows_of(archive.update()(swarm[:1], full, rows))) == [0, 2, 3, 4]


def test_an_archive_holds_the_least_violating_until_something_is_feasible():
    kept = archive.unbounded()(on_line(0, 0.5, 1, violation=[2, 1, 1]), on_line(0)[:0])
    assert sorted(rows_of(kept)) == [1, 2]
    assert rows_of(archive.unbounded()(points([[9, 9]], first=7), kept)) == [7]


def test_the_boxes_bound_an_epsilon_archive_whatever_the_units():
    swarm = on_line(*np.random.default_rng(0).random(2000))
    kept = archive.epsilon(epsilon=0.1)(swarm, swarm[:0])
    assert 9 <= len(kept) <= 11
    assert rows_of(archive.epsilon(epsilon=0.1)(points(swarm.F * [1024, 1 / 1024]), swarm[:0])) == rows_of(kept)


def test_refreshing_drops_what_the_new_values_dominate():
    asking = archive.refresh()(mo.Points.of([[0], [1], [2]], [[0, 2], [1, 1], [2, 0]], capacity=7))
    request = next(asking)
    assert request.probe
    assert np.isnan(request.points.violation).all()
    with pytest.raises(StopIteration) as done:
        asking.send(mo.Points.of(request.points.X, [[0, 2], [3, 3], [2, 1]]))
    assert done.value.value.F.tolist() == [[0, 2], [2, 1]]
    assert done.value.value.capacity == 7
