"""Seeded loops, and two ways to evaluate them that use nothing of fsm but its block classes."""

import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np

from fsm.calc.blocks import Chain, Element, elements
from tests.support import YEAR, chain, element, vote


def random_element(rng, tag, *, scale, repair):
    intervals = sorted(rng.sample([0.25, 0.5, 1, 2, 3, 4], rng.randint(1, 2)))
    coverages = sorted(rng.choice([0.5, 0.7, 0.9, 0.99, 1]) for _ in intervals)
    rates = {"dd": scale * rng.uniform(0, 5), "repair": rng.choice([8, 72, 400])} if repair else {}
    return element(
        tag, scale * rng.uniform(0.2, 2), *zip(intervals, coverages, strict=True), mission=12, **rates
    )


def random_loop(rng, *, scale=1e-6, repair=False, nested=True):
    """Chains and votes, some with a common cause, and if `nested` some inside others or sharing a tag."""
    made = []

    def new():
        made.append(random_element(rng, f"E{len(made)}", scale=scale, repair=repair))
        return made[-1]

    def independent(depth):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice(made) if nested and made and rng.random() < 0.2 else new()
        count = rng.randint(2, 3)
        parts = [independent(depth - 1) for _ in range(count)]
        return vote(rng.randint(1, count - 1), *parts) if rng.random() < 0.75 else chain(*parts)

    def with_common_cause():
        count, like = rng.randint(2, 4), random_element(rng, "", scale=scale, repair=repair)
        first = like.tests[0]
        stagger = len(like.tests) == 1 and rng.random() < 0.5
        tests = [(test.interval / YEAR, test.coverage) for test in like.tests]
        channels = [
            element(
                f"C{n}",
                like.rates.du,
                *([(*tests[0], first.interval / YEAR * (n + 1) / count)] if stagger else tests),
                mission=12,
                dd=like.rates.dd,
                repair=like.mrt,
            )
            for n in range(count)
        ]
        return vote(rng.randint(1, count - 1), *channels, beta=rng.choice([0.02, 0.1]), beta_d=0.02)

    return chain(independent(2 if nested else 1), with_common_cause())


def failure_modes(one, share=1.0, others=()):
    """(rate, test dates) for each depth of coverage."""
    levels = sorted({0.0, 1.0, *(test.coverage for test in one.tests)})
    for low, high in pairwise(levels):
        tests = [test for peer in (one, *others) for test in peer.tests if test.coverage >= high]
        dates = {
            round(t, 6)
            for test in tests
            for t in np.arange(test.offset or test.interval, one.mission_time, test.interval)
        }
        yield share * (high - low) * one.rates.du, np.array(sorted(dates))


def simulate(block, rng, *, histories, step):
    """The share of time that each history is down, from failure times drawn one by one."""
    mission = elements(block)[0].mission_time
    times = (np.arange(0, mission, step) + rng.uniform(0, step, (histories, 1))).astype(np.float32)
    states = {}

    def down(rate, dates, repair):
        result, clock = np.zeros(times.shape, bool), np.zeros(histories)
        while rate and (live := np.flatnonzero(clock < mission)).size:
            failed = clock[live] + rng.exponential(1 / rate, live.size)
            if dates is None:
                back = failed + rng.exponential(repair, live.size)
            else:
                back = np.append(dates, np.inf)[np.searchsorted(dates, failed)] + repair
            result[live] |= (times[live] >= failed[:, None]) & (times[live] < back[:, None])
            clock[live] = back
        return result

    def failing(one, share, share_d, others=()):
        hidden = [down(rate, dates, one.mrt) for rate, dates in failure_modes(one, share, others)]
        return np.any([*hidden, down(share_d * one.rates.dd, None, one.mttr)], axis=0)

    def evaluate(part, beta=0.0, beta_d=0.0):
        if isinstance(part, Element):
            if part.tag not in states:
                states[part.tag] = failing(part, 1 - beta, 1 - beta_d)
            return states[part.tag]
        if isinstance(part, Chain):
            return np.any([evaluate(child) for child in part.parts], axis=0)
        failed = np.sum([evaluate(child, part.beta, part.beta_d) for child in part.channels], axis=0)
        lost = failed > len(part.channels) - part.needed
        return (
            lost | failing(part.channels[0], part.beta, part.beta_d, part.channels[1:]) if part.beta else lost
        )

    return evaluate(block).mean(axis=1)


def open_psa(block):
    """For loops without repair times, in which a deeper test's dates are among a lighter one's or the reverse."""
    gates, events = [], {}

    def gate(logic):
        gates.append(f'<define-gate name="G{len(gates)}">{logic}</define-gate>')
        return f'<gate name="G{len(gates) - 1}"/>'

    def any_of(inputs):
        inputs = list(dict.fromkeys(inputs))
        return inputs[0] if len(inputs) == 1 else gate(f"<or>{''.join(inputs)}</or>")

    def basic(name, one, share, others=()):
        references = []
        for depth, (rate, dates) in enumerate(failure_modes(one, share, others)):
            gaps = np.diff(dates)
            if gaps.size and np.ptp(gaps) > 1e-3:
                raise NotImplementedError("scram has no event with two unrelated test periods")
            period, first = (gaps[0] if gaps.size else 1e9), (dates[0] if dates.size else 1e9)
            numbers = "".join(f'<float value="{float(value)!r}"/>' for value in (rate, period, first))
            events[f"{name}-{depth}"] = f"<periodic-test>{numbers}<system-mission-time/></periodic-test>"
            references.append(f'<basic-event name="{name}-{depth}"/>')
        return references

    def write(part, beta=0.0):
        if isinstance(part, Element):
            return gate(f"{any_of(basic(part.tag, part, 1 - beta))}")
        if isinstance(part, Chain):
            return any_of([write(child) for child in part.parts])
        if len(set(part.channels)) < len(part.channels):
            raise NotImplementedError("scram 0.16 is wrong on an at-least gate with two equal inputs")
        inputs, failures = (
            "".join(write(child, part.beta) for child in part.channels),
            len(part.channels) - part.needed + 1,
        )
        lost = gate(
            f"<and>{inputs}</and>" if part.needed == 1 else f'<atleast min="{failures}">{inputs}</atleast>'
        )
        return (
            any_of([lost, *basic("CC", part.channels[0], part.beta, part.channels[1:])])
            if part.beta
            else lost
        )

    write(block)
    data = "".join(
        f'<define-basic-event name="{name}">{law}</define-basic-event>' for name, law in events.items()
    )
    tree = f'<define-fault-tree name="T">{"".join(gates)}</define-fault-tree>'
    return f"<opsa-mef>{tree}<model-data>{data}</model-data></opsa-mef>"


def scram_pfd(scram, path, *, hours):
    options = [
        "--bdd",
        "--probability",
        "true",
        "--sil",
        "true",
        "--time-step",
        "1",
        "--mission-time",
        str(hours),
    ]
    report = subprocess.run([scram, *options, path], capture_output=True, check=True).stdout
    return float(ElementTree.fromstring(report).find(".//safety-integrity-levels").get("PFD-avg"))
