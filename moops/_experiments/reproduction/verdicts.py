"""What the runs of a claim gave, and the rule that judges it."""

import math

import attrs
import numpy as np

from moops._recipes.claim import Claim
from moops._scoring.comparison import quartiles
from moops._scoring.measures import measure

REPRODUCED, BETTER, NOT_REPRODUCED, NOT_COMPARABLE = VERDICTS = (
    "reproduced",
    "better",
    "not reproduced",
    "not comparable",
)

RULE = (
    "A figure is reproduced if ours is within a margin of it. The margin is three standard errors, from the published "
    "spread and number of runs, or 1% of the figure where no spread is printed; and half its last printed digit more. "
    "On the worse side of the margin, whatever our own spread, or if a run fails, the figure is not reproduced. Ours "
    "is better only if it leads by more than both the margin and our own spread; a lesser lead counts as "
    "reproduced. Where the source's protocol cannot be matched, the two are not comparable, and a note says why."
)

_MEDIAN_ERROR = math.sqrt(math.pi / 2)
"""The standard error of a median over that of a mean. An interquartile range is about as much over a deviation."""


def margin(claim: Claim) -> float:
    """How far from a figure ours may lie."""
    spread = claim.spread if claim.deviation is None else _MEDIAN_ERROR * claim.deviation
    chance = 0.01 * abs(claim.value) if spread is None else 3 * spread / math.sqrt(claim.runs)
    if claim.digits is None or not claim.value:
        return chance
    return chance + 0.5 * 10.0 ** (math.floor(math.log10(abs(claim.value))) + 1 - claim.digits)


def verdict(claim: Claim, ours: float, spread: float = 0.0) -> str:
    """Apply `RULE` to our figure and its spread, which is NaN if it is not known."""
    gain = ours - claim.value if measure(claim.indicator).higher else claim.value - ours
    if not gain >= -margin(claim):
        return NOT_REPRODUCED
    return BETTER if gain > margin(claim) and gain > spread else REPRODUCED


@attrs.frozen
class Finding:
    """A claim, and what each run gave."""

    claim: Claim
    scores: tuple[float, ...]
    """For a union: its score, and then its scores without each of some equal parts of the runs."""
    evaluations: tuple[int, ...]
    failures: tuple[str, ...]
    lacking: str = ""
    """What was not at hand to score it as the source did."""

    @property
    def runs(self) -> int:
        """How many runs were made."""
        return len(self.evaluations) + len(self.failures)

    @property
    def ours(self) -> tuple[float, float]:
        """The mean and standard deviation, the median and interquartile range, or a union's score and its error."""
        if not self.scores:
            return math.nan, math.nan
        if self.claim.statistic == "median":
            low, median, high = quartiles(np.array(self.scores))
            return median, high - low
        varies = len(self.scores) > 1 and all(map(math.isfinite, self.scores))
        if self.claim.statistic == "union":
            whole, *partial = self.scores
            return whole, float(np.std(partial)) * math.sqrt(len(partial) - 1) if varies else math.nan  # the jackknife
        return float(np.mean(self.scores)), float(np.std(self.scores, ddof=1)) if varies else math.nan

    @property
    def obstacle(self) -> str:
        """Why ours cannot be compared with the published figure, if it cannot."""
        if self.claim.indicator == "hypervolume" and self.claim.value == self.ours[0] == 0:
            return self.claim.incomparable or "Neither has a point inside the reference box, so 0 = 0 shows nothing."
        return self.claim.incomparable or self.lacking

    @property
    def verdict(self) -> str:
        """One of `VERDICTS`."""
        if self.failures:
            return NOT_REPRODUCED
        return NOT_COMPARABLE if self.obstacle else verdict(self.claim, *self.ours)
