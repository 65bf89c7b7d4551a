"""What a site's own failures say about a rate."""

import math

CONFIDENCE = 0.7
NOTABLE_CHANCE, DOUBTFUL_CHANCE, REFUTING_CHANCE = 0.1, 1e-3, 1e-6
_BOUND_WITHOUT_FAILURE = -math.log(1 - CONFIDENCE)


def updated_rate(design_rate: float, *, failures: int, hours: float) -> float:
    """The 70 % upper bound of the gamma posterior.

    The prior is exponential, with the design rate as its own 70 % bound, so that no experience changes nothing.

    >>> updated_rate(1e-6, failures=0, hours=0)  # doctest: +NUMBER
    1.0e-06
    """
    if not design_rate and not failures:
        return 0.0
    prior_hours = _BOUND_WITHOUT_FAILURE / design_rate if design_rate else 0.0
    return upper_bound(failures=failures, hours=prior_hours + hours)


def upper_bound(*, failures: int, hours: float) -> float:
    """The 70 % upper bound of a rate from n failures in the time T alone: χ²(70 %, 2n + 2) / 2T."""
    if not failures:
        return _BOUND_WITHOUT_FAILURE / max(hours, 1.0)
    from scipy.special import gammaincinv

    return float(gammaincinv(failures + 1, CONFIDENCE)) / max(hours, 1.0)


def is_more_than_expected(count: int, expected: float, *, chance: float = 1 - CONFIDENCE) -> bool:
    """Whether chance would give so many in fewer than 30 % of cases, or in fewer than `chance`.

    >>> is_more_than_expected(1, 0.05), is_more_than_expected(1, 0.9)
    (True, False)
    """
    if count <= expected or not expected:
        return count > expected
    fewer = sum(math.exp(k * math.log(expected) - expected - math.lgamma(k + 1)) for k in range(count))
    return fewer > 1 - chance


def contradicts(count: int, expected: float, *, chance: float) -> bool:
    """Whether at least so many failures are rarer than `chance`. A single one may always be bad luck.

    >>> contradicts(6, 0.03, chance=REFUTING_CHANCE), contradicts(2, 0.5, chance=DOUBTFUL_CHANCE)
    (True, False)
    """
    if count < 2:
        return False
    from scipy.special import gammainc

    return float(gammainc(count, expected)) < chance


def chance_of_failing(failures: int, trials: int, pfd: float) -> float:
    """The binomial chance of at least so many failures, one or more, in so many trials.

    >>> round(chance_of_failing(2, 3, 0.1), 6)
    0.028
    """
    from scipy.special import betainc

    return float(betainc(failures, trials - failures + 1, pfd))


def upper_share(failures: int, trials: int) -> float:
    """The 70 % upper bound of a probability of failure, by Clopper and Pearson.

    >>> round(upper_share(1, 2) ** 2, 6), upper_share(3, 3)
    (0.7, 1.0)
    """
    from scipy.special import betaincinv

    return float(betaincinv(failures + 1, trials - failures, CONFIDENCE)) if failures < trials else 1.0
