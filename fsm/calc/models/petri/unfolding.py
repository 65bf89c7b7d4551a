"""Turns a net into a multiphase Markov chain, where its fixed delays only keep the dates of tests.

That gives figures without sampling noise, which a study of uncertainty needs: noise would pass for spread.
"""

import numpy as np

from fsm.calc.exact.timeline import Clock
from fsm.calc.models.markov.chain import MAX_STATES, Chain, Move, PeriodicLink, Phase, is_possible
from fsm.calc.models.outcome import ModelError
from fsm.calc.models.petri.net import Net, Ready, Rules
from fsm.text.message import Message, verbatim


def unfold(net: Net) -> Chain:
    """The chain of a net. Only rates may depend on parameters that are arrays of draws."""
    drawn = {name for name, value in net.parameters.items() if np.ndim(value)}
    logic = [net.failed]
    for transition in net.transitions:
        logic += [*transition.assignments.values(), *filter(None, [transition.guard])]
    for expression in logic:
        if names := sorted(drawn & expression.names):
            raise ModelError(
                Message(
                    '"{name}" is drawn and stands in "{formula}". Only rates may be drawn.',
                    name=names[0],
                    formula=expression.text,
                )
            )
    rules = Rules(net)
    start = rules.start()
    if start.failures or start.accidents:
        raise ModelError(Message("The net fails at time 0, which a chain cannot count."))
    states, numbers = [start.state], {start.state: 0}

    def move(source: int, fired: Ready) -> Move:
        step = rules.step(states[source], fired)
        for timer, runs in zip(rules.timers, step.running, strict=True):
            if not (runs or timer is fired) or not timer.is_enabled(step.state):
                raise _no_clock(timer)
        if step.state not in numbers:
            if len(states) == MAX_STATES:
                raise ModelError(
                    Message("The net has more than {limit} states, the limit of a chain.", limit=MAX_STATES)
                )
            numbers[step.state] = len(states)
            states.append(step.state)
        return Move(source, numbers[step.state], 1.0, step.failures, step.accidents, fired.transition.name)

    moves: list[Move] = []
    links: list[list[Move]] = [[] for _ in rules.timers]
    for source, state in enumerate(states):  # which grows as states are found
        for timer, link in zip(rules.timers, links, strict=True):
            if not timer.is_enabled(state):
                raise _no_clock(timer)
            link.append(move(source, timer))
        values = {**net.parameters, **dict(zip(rules.slots, state, strict=True))}
        for one in rules.random:
            if one.transition.rate and one.is_enabled(state):
                rate = one.transition.rate.value(values)
                if np.min(rate) < 0:
                    raise ModelError(
                        Message(
                            'The rate of the transition "{name}" is negative in a draw.',
                            name=one.transition.name,
                        )
                    )
                if is_possible(rate):
                    moves.append(move(source, one)._replace(amount=rate))
    delays = [timer.transition.delay or 0.0 for timer in rules.timers]
    return Chain(
        states=tuple(map(rules.describe, states)),
        down=tuple(bool(rules.is_failed(state)) for state in states),
        initial=((0, 1.0),),
        phases=(Phase(moves=tuple(moves)),),
        tests=tuple(
            PeriodicLink(clock=Clock(delay, delay), link=tuple(link), name=verbatim(timer.transition.name))
            for timer, delay, link in zip(rules.timers, delays, links, strict=True)
        ),
    )


def _no_clock(timer: Ready) -> ModelError:
    return ModelError(
        Message(
            'The fixed delay of "{name}" does not run all the time, as a test clock does.',
            name=timer.transition.name,
        )
    )
