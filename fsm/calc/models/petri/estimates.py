"""Means over histories, with confidence intervals that hold when failures are rare."""

from dataclasses import dataclass

from fsm.calc.exact.timeline import Array

CONFIDENCE = 0.95
FEWEST_HITS = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Estimate:
    """A simulated figure, with its confidence interval."""

    mean: float
    interval: tuple[float, float]
    hits: int  # the histories that added to it

    @property
    def is_bound(self) -> bool:
        return self.hits < FEWEST_HITS

    @property
    def figure(self) -> float:
        """The mean; or the upper limit, where so few histories added to it that it may be far too low."""
        return self.interval[1] if self.is_bound else self.mean


@dataclass(slots=True)
class Tally:
    """Sums up one value for each history. The many that are zero need not be added."""

    total: float = 0.0
    squares: float = 0.0
    largest: float = 1.0  # at least one failure, or a whole mission spent failed
    hits: int = 0

    def add(self, values: Array) -> None:
        values = values[values > 0]
        self.total += float(values.sum())
        self.squares += float((values * values).sum())
        self.largest = float(values.max(initial=self.largest))
        self.hits += len(values)

    def estimate(self, histories: int, *, per: float = 1.0, at_most: float = float("inf")) -> Estimate:
        """The mean and its confidence interval, with the sum taken as gamma distributed.

        For the upper limit the sum gets one more history, as bad as any. With many failures that is the usual normal
        interval. With few it is the exact Poisson interval of a count, and with none its upper limit is 3.69
        histories' worth, never zero.
        """
        tail = (1 - CONFIDENCE) / 2
        variance = max(self.squares - self.total**2 / histories, 0.0)
        lower = min(_gamma_quantile(tail, self.total, variance), self.total)
        upper = _gamma_quantile(1 - tail, self.total + self.largest, variance + self.largest**2)
        mean, lower, upper = (min(value / (histories * per), at_most) for value in (self.total, lower, upper))
        return Estimate(mean=mean, interval=(lower, upper), hits=self.hits)


def _gamma_quantile(probability: float, mean: float, variance: float) -> float:
    from scipy.special import gammaincinv

    if variance <= 1e-14 * mean**2:
        return mean
    return float(gammaincinv(mean**2 / variance, probability)) * variance / mean
