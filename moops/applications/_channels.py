"""Channel selection: few channels against a classifier's cross-validated error (Al Moubayed, section 4.2)."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moops._base import Array, MoopsError, finite_number, optional, whole_number
from moops._problem.problem import Problem, interface_of
from moops._problem.variables import Binary, Real, Variable
from moops.applications._arrays import finite_array
from moops.applications._floating import SFFSResult, Subset, floating_search


def _trials(features: ArrayLike, labels: ArrayLike) -> tuple[Array, NDArray[Any]]:
    """Features as (trials, channels, features of a channel), and a label for each trial."""
    X, y = finite_array("features", features), np.array(labels)
    if X.ndim not in (2, 3) or not X.size:
        raise MoopsError(f"features has shape {X.shape}. Give (trials, channels) or (trials, channels, features).")
    if y.shape != X.shape[:1]:
        raise MoopsError(f"labels has shape {y.shape}. Give one label for each of the {len(X)} trials.")
    return np.atleast_3d(X), y


def _classifier(given: Any) -> Any:
    optional("sklearn", extra="eeg")
    from sklearn.base import clone
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    if given is None:
        return LinearDiscriminantAnalysis()
    if isinstance(given, type) or not all(hasattr(given, method) for method in ("fit", "predict", "get_params")):
        raise MoopsError(f"classifier must be a scikit-learn classifier, such as SVC(), not {given!r}.")
    return clone(given)


def _splits(folds: Any, X: Array, y: NDArray[Any], groups: ArrayLike | None, seed: int) -> list[tuple[Any, Any]]:
    from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold

    if len(np.unique(y)) < 2:
        raise MoopsError("labels holds only one class. A classifier needs at least two.")
    if isinstance(folds, str) or not hasattr(folds, "split"):
        kind = StratifiedKFold if groups is None else StratifiedGroupKFold
        folds = kind(whole_number("folds", folds, 2), shuffle=True, random_state=whole_number("seed", seed))
    try:
        splits = list(folds.split(X, y, groups))
    except ValueError as error:
        raise MoopsError(f"the trials cannot be split into folds: {error}") from None
    if not all(len(train) and len(test) for train, test in splits):
        raise MoopsError("a fold is empty. Use fewer folds: no more than there are groups.")
    return splits


def _class_scores(model: Any, X: Array) -> Array:
    """A column for each class, of which the highest wins."""
    if hasattr(model, "decision_function"):
        scores = np.asarray(model.decision_function(X))
        return scores if scores.ndim == 2 else np.column_stack([-scores, scores])
    votes = model.predict_proba(X) if hasattr(model, "predict_proba") else model.predict(X)[:, None] == model.classes_
    return np.asarray(votes, float)


def _smoothed(scores: Array, groups: NDArray[Any], count: int) -> Array:
    """Each row, summed with up to `count` - 1 rows before it in its group."""
    order = np.argsort(groups, kind="stable")
    ends, totals = np.arange(len(order)) + 1, np.vstack([np.zeros(scores.shape[1]), scores[order].cumsum(axis=0)])
    starts = np.maximum(ends - count, np.searchsorted(groups[order], groups[order]))
    return np.asarray((totals[ends] - totals[starts])[np.argsort(order)])


def _switched_on(x: Array) -> Subset:
    return tuple(np.flatnonzero(x >= 0.5).tolist())


def _touched(positions: Array, radius: float, x: Array) -> Subset:
    distances = np.linalg.norm(x.reshape(-1, 1, 2) - positions, axis=2)
    return tuple(np.unique(distances.argmin(axis=1)[distances.min(axis=1) <= radius]).tolist())


def _values(task: "ChannelSelection", decode: Callable[[Array], Subset], most: int, /, **x: float) -> tuple[float, ...]:
    channels = decode(np.array(list(x.values()), dtype=float))
    return task.error(channels), len(channels), max(1 - len(channels), len(channels) - most)


class ChannelProblem(Problem):
    """What `ChannelSelection.binary` and `.continuous` return. It is not built directly.

    Its objectives are `error` and `channels`. Its one inequality asks for 1 to `max_channels` channels.
    """

    def __init__(
        self, task: "ChannelSelection", variables: dict[str, Variable], decode: Callable[[Array], Subset], most: int
    ) -> None:
        function, objectives = partial(_values, task, decode, most), {"error": "min", "channels": "min"}
        super().__init__(function, objectives=objectives, variables=variables, inequalities=1, name="channel selection")
        self._decode = decode

    def channels(self, X: ArrayLike) -> list[Subset]:
        """The channels that each row of `X` selects, counting from 0."""
        return [self._decode(x) for x in interface_of(self).encoding.matrix(X)]


class ChannelSelection:
    """Labelled trials and a classifier, from which to make either form of the problem, or run the baseline.

    Args:
        features: Shape (trials, channels, features of a channel), or (trials, channels) to select single features.
        labels: The class of each trial.
        classifier: A scikit-learn classifier or pipeline; linear discriminant analysis by default. It is cloned.
        folds: The number of shuffled, stratified folds, or a scikit-learn splitter. All subsets meet the same folds.
        groups: A label for each trial, such as its session. A group is never on both sides of a fold.
        seed: Shuffles the folds.
        components: Where the chosen channels have more features than this, they are reduced to so many principal
            components, which are found in the training trials alone.
        smoothing: The classifier's scores are averaged over so many rows, each with those before it in its group. It is
            for windows of a trial, in order of time, with the trials as `groups`.
    """

    def __init__(
        self,
        features: ArrayLike,
        labels: ArrayLike,
        classifier: Any = None,
        *,
        folds: Any = 4,
        groups: ArrayLike | None = None,
        seed: int = 0,
        components: int | None = None,
        smoothing: int = 1,
    ) -> None:
        self._components = None if components is None else whole_number("components", components, 1)
        self._smoothing = whole_number("smoothing", smoothing, 1)
        self._classifier = _classifier(classifier)
        self._X, self._y = _trials(features, labels)
        self._splits = _splits(folds, self._X, self._y, groups, seed)
        self._count, self._groups = self._X.shape[1], self._checked_groups(groups, len(self._X))
        self._errors: dict[Subset, float] = {(): 1.0}

    def error(self, channels: Iterable[int]) -> float:
        """The share of trials that cross-validation gets wrong with these channels; 1 with none. It is remembered."""
        subset = self._subset(channels)
        if subset not in self._errors:
            X, y = self._X[:, subset], self._y
            hits = [
                self._predicted(X[train], y[train], X[test], self._groups[test]) == y[test]
                for train, test in self._splits
            ]
            self._errors[subset] = float(np.mean(~np.concatenate(hits)))
        return self._errors[subset]

    def accuracy(
        self, channels: Iterable[int], features: ArrayLike, labels: ArrayLike, groups: ArrayLike | None = None
    ) -> float:
        """Train on all the trials with these channels, and score on other trials, which the search never saw."""
        subset, (X, y) = self._subset(channels), _trials(features, labels)
        if not subset:
            raise MoopsError("channels is empty. A classifier needs at least one.")
        if X.shape[1:] != self._X.shape[1:]:
            raise MoopsError(f"a trial has shape {X.shape[1:]}, not {self._X.shape[1:]}. Give all of the channels.")
        predicted = self._predicted(self._X[:, subset], self._y, X[:, subset], self._checked_groups(groups, len(X)))
        return float(np.mean(predicted == y))

    def binary(self, *, max_channels: int | None = None) -> ChannelProblem:
        """The binary form: a variable for each channel. A subset of more than `max_channels` is infeasible."""
        variables: dict[str, Variable] = {f"channel{c}": Binary() for c in range(self._count)}
        return ChannelProblem(self, variables, _switched_on, self._most(max_channels))

    def continuous(
        self, positions: ArrayLike, *, max_channels: int = 10, radius: float | None = None
    ) -> ChannelProblem:
        """The continuous form: `max_channels` points on the cap. Each selects the nearest channel within `radius`.

        `positions` has an (x, y) row for each channel. The radius is half the median gap between neighbours by default.
        """
        places, most = finite_array("positions", positions), self._most(max_channels)
        if places.shape != (self._count, 2):
            raise MoopsError(f"positions has shape {places.shape}. Give (x, y) for each of {self._count} channels.")
        gaps = np.linalg.norm(places[:, None] - places, axis=2) + np.diag(np.full(self._count, np.inf))
        if gaps.min() == 0:
            first, second = np.argwhere(gaps == 0)[0]
            raise MoopsError(f"channels {first} and {second} have the same position. Give each its own.")
        if radius is None:
            radius = float(np.median(gaps.min(axis=1))) / 2 if self._count > 1 else 1.0
        radius = finite_number("radius", radius, above=0)
        x, y = map(Real, places.min(axis=0) - radius, places.max(axis=0) + radius)
        variables: dict[str, Variable] = {
            f"{axis}{k + 1}": span for k in range(most) for axis, span in (("x", x), ("y", y))
        }
        return ChannelProblem(self, variables, partial(_touched, places, radius), most)

    def sffs(self, *, max_channels: int = 10, evaluations: int | None = None) -> SFFSResult:
        """The baseline: sequential forward floating search, up to `max_channels` or `evaluations` scored subsets."""
        budget = None if evaluations is None else whole_number("evaluations", evaluations, 1)
        return floating_search(self.error, self._count, self._most(max_channels), budget)

    def _most(self, most: int | None) -> int:
        return self._count if most is None else min(whole_number("max_channels", most, 1), self._count)

    def _subset(self, channels: Iterable[int]) -> Subset:
        if not isinstance(channels, Iterable):
            raise MoopsError(f"channels must be a list of channel numbers, such as [0, 3], not {channels!r}.")
        subset = tuple(sorted({whole_number("a channel", channel) for channel in channels}))
        if subset and subset[-1] >= self._count:
            raise MoopsError(f"there is no channel {subset[-1]}. They are numbered 0 to {self._count - 1}.")
        return subset

    def _checked_groups(self, groups: ArrayLike | None, count: int) -> NDArray[Any]:
        if self._smoothing == 1:
            return np.zeros(count)
        if np.array(groups).shape != (count,):
            raise MoopsError(f"smoothing needs groups, with the trial of each of the {count} rows.")
        return np.array(groups)

    def _predicted(self, X: Array, y: NDArray[Any], unseen: Array, groups: NDArray[Any]) -> Any:
        from sklearn.base import clone
        from sklearn.decomposition import PCA
        from sklearn.pipeline import make_pipeline

        X, unseen, model = X.reshape(len(X), -1), unseen.reshape(len(unseen), -1), clone(self._classifier)
        if self._components is not None and X.shape[1] > self._components:
            model = make_pipeline(PCA(min(self._components, len(X)), svd_solver="full"), model)
        model.fit(X, y)
        if self._smoothing == 1:
            return model.predict(unseen)
        return model.classes_[_smoothed(_class_scores(model, unseen), groups, self._smoothing).argmax(axis=1)]
