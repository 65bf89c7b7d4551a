"""The real day, as opposed to the day that a project is judged as of."""

from datetime import date


def today() -> date:
    return date.today()
