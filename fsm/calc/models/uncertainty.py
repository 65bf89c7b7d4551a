"""Uncertain inputs: their distributions, seeded draws, and what a sample of results says."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fsm.magnitudes import EDGE_TOLERANCE

Array = NDArray[np.float64]
Family = Literal["lognormal", "uniform", "gamma"]

Z_95 = 1.645  # an error factor is the 95th percentile over the median
PERCENTILES = (5, 10, 50, 90, 95)
BINS = 60


@dataclass(frozen=True, slots=True)
class Law:
    """The distribution of one input.

    `first` is the error factor, the shape, or the lower end; `second` is the upper end of a uniform law.
    """

    family: Family
    mean: float
    first: float
    second: float = 0.0
    ceiling: float = math.inf  # 1 for a share

    def draw(self, generator: "np.random.Generator", count: int) -> Array:
        """Random values. The log-normal has σ = ln(EF)/1.645 and μ = ln(mean) − σ²/2 (Brissaud, Table 5)."""
        if self.family == "uniform":
            return generator.uniform(self.first, self.second, count)
        if self.family == "gamma":
            values = generator.gamma(self.first, 1 / self.first, count)
        else:
            sigma = math.log(self.first) / Z_95
            values = generator.lognormal(-(sigma**2) / 2, sigma, count)
        values *= self.mean
        return values if self.ceiling == math.inf else np.minimum(values, self.ceiling, out=values)


@dataclass(frozen=True, slots=True, kw_only=True)
class Spread:
    """The distribution of PFDavg or PFH over the draws."""

    draws: int
    mean: float
    variance: float
    percentiles: dict[int, float]
    sil_shares: tuple[float, ...]  # the probability of each band, from no SIL to SIL 4
    edges: tuple[float, ...]  # of the bins, evenly spaced in the logarithm; none where all draws agree
    densities: tuple[float, ...]  # probability per decade


def stream(seed: int, *name: str) -> "np.random.Generator":
    """One input's own random numbers, which stay the same when other inputs are added or left out."""
    digest = hashlib.sha256(repr((seed, *name)).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest[:16], "big")))


def spread_of(values: Array, limits: Iterable[float]) -> Spread:
    """What a sample of results says. `limits` are those of the bands, from SIL 1 to SIL 4."""
    ordered, count = np.sort(values), len(values)
    below = [count, *(_count_below(ordered, limit) for limit in limits), 0]
    low, high = _percentile(ordered, 0.05), _percentile(ordered, 99.95)
    low = max(low, high * 1e-8)
    edges, densities = np.empty(0), np.empty(0)
    if high > low * (1 + 1e-6) > 0:
        edges = np.geomspace(low, high, BINS + 1)
        densities = np.diff(ordered.searchsorted(edges)) / count / (math.log10(high / low) / BINS)
    return Spread(
        draws=count,
        mean=float(ordered.mean()),
        variance=float(ordered.var()) if ordered[-1] > ordered[0] else 0.0,
        percentiles={rank: _percentile(ordered, rank) for rank in PERCENTILES},
        sil_shares=tuple((below[sil] - below[sil + 1]) / count for sil in range(len(below) - 1)),
        edges=tuple(edges.tolist()),
        densities=tuple(densities.tolist()),
    )


def least_share(hits: int, draws: int) -> float:
    """The probability that a count of hits shows at least: Wilson's one-sided 95 % bound.

    So luck in the draws does not pass a design, and few draws only make the bound lower.

    >>> round(least_share(900, 1000), 3), round(least_share(90_000, 100_000), 3)
    (0.883, 0.898)
    """
    share, widening = hits / draws, Z_95**2 / draws
    margin = math.sqrt(widening * share * (1 - share) + widening**2 / 4)
    return max(0.0, (share + widening / 2 - margin) / (1 + widening))


def exposure_of(pfd_avg: Array) -> Array:
    """λ·T of the constant rate that has this average over T: solves 1 − (1 − exp(−x))/x = PFDavg.

    >>> exposure_of(np.array([0.0, 1e-9, math.exp(-1)])).round(4).tolist()
    [0.0, 0.0, 1.0]
    """
    exposures = np.geomspace(1e-6, 1e4, 4000)
    averages = 1 + np.expm1(-exposures) / exposures
    found: Array = pfd_avg * np.interp(pfd_avg, averages, exposures / averages)
    return found


def _count_below(ordered: Array, limit: float) -> int:
    return int(ordered.searchsorted(limit * (1 - EDGE_TOLERANCE)))


def _percentile(ordered: Array, rank: float) -> float:
    return float(ordered[min(math.floor(rank / 100 * len(ordered)), len(ordered) - 1)])
