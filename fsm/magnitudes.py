"""The lengths of a month and a year, and comparing with a limit. Every layer uses the same."""

HOURS_PER_MONTH = 730.0
HOURS_PER_YEAR = 8760.0
# A value that is on an edge on paper may fall a few bits short of it in binary.
EDGE_TOLERANCE = 1e-12


def at_least(value: float, limit: float) -> bool:
    return value >= limit * (1 - EDGE_TOLERANCE)
