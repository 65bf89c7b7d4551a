"""A plain Python event loop for Petri nets, one history at a time: a second opinion, and the benchmark's baseline.

It shares no code with the package. Guards and effects are Python functions, so it pays for no interpreter.
"""

import math
import random
from types import SimpleNamespace


def simulate(start, transitions, is_failed, *, mission, histories, seed):
    """Each transition is (is_enabled, fire, rate, delay); of two that are due together, the first fires.

    Returns the share of the mission spent failed and the failures per hour, for each history.
    """
    expovariate = random.Random(seed).expovariate
    shares, frequencies = [], []
    for _ in range(histories):
        state, due = SimpleNamespace(**start), [math.inf] * len(transitions)
        now = down = 0.0
        failures, failed = 0, is_failed(state)
        while True:
            for number, (is_enabled, _, rate, delay) in enumerate(transitions):
                if not is_enabled(state):
                    due[number] = math.inf
                elif due[number] == math.inf:
                    due[number] = now + (expovariate(rate) if rate else delay)
            then = min(due)
            if failed:
                down += min(then, mission) - now
            if then > mission:
                break
            number = due.index(then)
            now, due[number] = then, math.inf
            transitions[number][1](state)
            was_failed, failed = failed, is_failed(state)
            failures += failed and not was_failed
        shares.append(down / mission)
        frequencies.append(failures / mission)
    return shares, frequencies


def setting(**values):
    return lambda state: state.__dict__.update(values)


def innal_1oo2(*, du, dd, beta, beta_d):
    """The net of fsm/selftest/innal_1oo2.yaml, with each channel's token as one variable."""
    transitions = [
        (lambda s: s.a == "ok", setting(a="hidden"), (1 - beta) * du, None),
        (lambda s: s.a == "ok", setting(a="repair"), (1 - beta_d) * dd, None),
        (lambda s: s.common_du and s.a == "ok", setting(a="hidden"), None, 0.0),
        (lambda s: s.common_dd and s.a == "ok", setting(a="repair"), None, 0.0),
        (lambda s: s.testing and s.a == "hidden", setting(a="repair"), None, 0.0),
        (lambda s: s.a == "repair", setting(a="ok"), 1 / 8, None),
        (lambda s: s.b == "ok", setting(b="hidden"), (1 - beta) * du, None),
        (lambda s: s.b == "ok", setting(b="repair"), (1 - beta_d) * dd, None),
        (lambda s: s.common_du and s.b == "ok", setting(b="hidden"), None, 0.0),
        (lambda s: s.common_dd and s.b == "ok", setting(b="repair"), None, 0.0),
        (lambda s: s.testing and s.b == "hidden", setting(b="repair"), None, 0.0),
        (lambda s: s.b == "repair", setting(b="ok"), 1 / 8, None),
        (lambda s: True, setting(common_du=True), beta * du, None),
        (lambda s: True, setting(common_dd=True), beta_d * dd, None),
        (lambda s: True, setting(testing=True), None, 8760.0),
        (
            lambda s: s.testing or s.common_du or s.common_dd,
            setting(testing=False, common_du=False, common_dd=False),
            None,
            0.0,
        ),
    ]
    start = {"a": "ok", "b": "ok", "testing": False, "common_du": False, "common_dd": False}
    return start, transitions, lambda s: s.a != "ok" and s.b != "ok"
