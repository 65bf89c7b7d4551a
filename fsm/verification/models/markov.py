"""From the record of a Markov chain to its figures. Every function raises ModelError with the cause."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fsm.calc.exact.timeline import Array, Clock
from fsm.calc.models.expressions import Value
from fsm.calc.models.markov import groups, solution
from fsm.calc.models.markov.chain import Chain, Link, Move, PeriodicLink, Phase
from fsm.calc.models.outcome import ModelError, Outcome, Progress
from fsm.records.models.markov import ChannelGroup, MarkovChain, Rates, phase_label
from fsm.records.models.terms import Kind, Term
from fsm.text.message import Message, joined
from fsm.text.notation import listing
from fsm.verification.models.parameter import Parameter
from fsm.verification.models.terms import Scope, Where, stated


class Solution(NamedTuple):
    """The figures of a chain, and what a reader of them must know."""

    outcome: Outcome
    doubt: Message | None = None  # a warning that they may be too low
    notes: tuple[Message, ...] = ()


def solve(
    record: MarkovChain,
    *,
    mission_time: float | None,
    time: float | None = None,
    progress: Progress | None = None,
) -> Solution:
    built, with_demands = chain(record), _with_demands(record)
    outcome = solution.solve(built, mission_time=mission_time, time=time, progress=progress)
    if with_demands and mission_time:
        frequency = solution.solve(with_demands, mission_time=mission_time).accident_frequency
        outcome = replace(outcome, accident_frequency=frequency or 0.0)
    return Solution(outcome) if record.group else Solution(outcome, _doubt(built), _notes(built))


def chain(record: MarkovChain) -> Chain:
    """The states and moves of a record, with the stated values."""
    return _chain(record, Scope(_terms(record), {}))


def parameters(record: MarkovChain) -> list[Parameter]:
    """What can be drawn, by name.

    A quantity that is written straight into a group goes by its key, and a rate between states as "ok -> du".
    """
    return stated(_terms(record))


def evaluate(
    record: MarkovChain, draws: Mapping[str, Array], *, mission_time: float, progress: Progress | None = None
) -> tuple[Array, Array]:
    """PFDavg and PFH for each draw. Parameters that are not drawn keep their values."""
    scope = Scope(_terms(record), draws)
    return solution.averages(
        _chain(record, scope), draws=scope.count, mission_time=mission_time, progress=progress
    )


def _chain(record: MarkovChain, scope: Scope) -> Chain:
    built = groups.generate(_group(record.group, scope)) if record.group else _Written(record, scope).chain()
    possible = built.reachable()
    failed = {state for state in possible if built.down[state]}
    if not failed and not any(move.failures for move in built.moves() if move.source in possible):
        raise ModelError(
            Message("No failed state can be reached, so every figure would be zero. Check the rates.")
        )
    safe = {state for state, role in enumerate(record.states.values()) if role == "safe"}
    if not record.group and (dead_ends := possible - built.leading_to(failed | safe)):
        raise ModelError(
            Message(
                'From state "{state}" on, the function can never fail, which lowers every figure. Add the '
                'rate that leads on, or mark the state as "safe" if that is meant.',
                state=built.states[min(dead_ends)],
            )
        )
    return built


def _doubt(built: Chain) -> Message | None:
    failed = {state for state, is_down in enumerate(built.down) if is_down}
    if not (final := built.reachable() - built.leading_to(failed)):
        return None
    return Message(
        'Do not rely on these figures: from state "{state}" on the function can never fail, so all time after '
        "that counts as failure-free. A plant that starts again needs a rate that leads on.",
        state=built.states[min(final)],
    )


def _notes(built: Chain) -> tuple[Message, ...]:
    reachable = built.reachable()
    unused = [name for state, name in enumerate(built.states) if state not in reachable]
    return (
        (Message("No rate or link leads from the start to {states}.", states=listing(unused)),)
        if unused
        else ()
    )


def _with_demands(record: MarkovChain) -> Chain | None:
    """The chain of a group with its demands. It is a second one, as PFDavg must not gain by an accident's renewal."""
    if not (record.group and record.group.demands):
        return None
    scope = Scope(_terms(record), {})
    rate, duration = (_group_value(record.group, scope, name) for name in ("demand_rate", "demand_duration"))
    return groups.generate(_group(record.group, scope), groups.Demands(rate, duration))


class _Written:
    """Builds the chain of a record that lists its states."""

    def __init__(self, record: MarkovChain, scope: Scope) -> None:
        self._record, self._scope = record, scope
        self._numbers = {name: number for number, name in enumerate(record.states)}
        self._down = {name: role in ("failed", "accident") for name, role in record.states.items()}

    def chain(self) -> Chain:
        record, scope = self._record, self._scope
        always = self._moves(record.rates, "rate", "rates", phase=0)
        phases = []
        for number, phase in enumerate(record.phases, 1):
            name = phase_label(phase, number)
            own = self._moves(phase.rates, "rate", Message("rates of {part}", part=name), phase=number)
            moves = {(move.source, move.target): move for move in (*always, *own)}
            duration = _interval(scope, phase.duration, Message("duration of {part}", part=name))
            link = self._moves(phase.link, "share", Message("link of {part}", part=name))
            phases.append(Phase(name=name, moves=tuple(moves.values()), duration=duration, link=link))
        tests = []
        for number, test in enumerate(record.tests, 1):
            is_named = test.name or len(record.tests) > 1
            name = Message("test {name}", name=test.name or number) if is_named else Message("test")
            interval = _interval(scope, test.interval, Message("interval of {part}", part=name))
            offset = (
                scope.fixed_time(test.offset, Message("offset of {part}", part=name)) if test.offset else 0.0
            )
            link = self._moves(test.link, "share", Message("link of {part}", part=name))
            tests.append(PeriodicLink(name=name, clock=Clock(interval, offset or interval), link=link))
        initial = tuple(
            (self._numbers[name], scope.value(share, "share", "initial"))
            for name, share in (record.initial or {}).items()
        )
        return Chain(
            states=tuple(record.states),
            down=tuple(self._down.values()),
            initial=initial,
            phases=tuple(phases) or (Phase(moves=always),),
            tests=tuple(tests),
        )

    def _moves(self, table: Rates, kind: Kind, where: Where, *, phase: int | None = None) -> Link:
        def amount(source: str, target: str, term: Term) -> Value:
            try:
                value = self._scope.value(term, kind)
            except ModelError as error:
                move = Message('from "{source}" to "{target}"', source=source, target=target)
                raise ModelError(joined(": ", joined(", ", where, move), error)) from None
            return value if phase is None else self._scope.draws.get(_rate_name(phase, source, target), value)

        roles = self._record.states
        return tuple(
            Move(
                self._numbers[source],
                self._numbers[target],
                amount(source, target, term),
                failures=int(self._down[target] and not self._down[source]),
                accidents=int(roles[target] == "accident" and roles[source] != "accident"),
                label=term.text,
            )
            for source, row in table.items()
            for target, term in row.items()
        )


def _interval(scope: Scope, term: Term, where: Where) -> float:
    if not (hours := scope.fixed_time(term, where)):
        raise ModelError(joined(": ", where, Message("It must be more than zero.")))
    return hours


# Not translated: users write these names in their records.
def _rate_name(phase: int, source: str, target: str) -> str:
    return f"{source} -> {target} in phase {phase}" if phase else f"{source} -> {target}"


def _group_terms(group: ChannelGroup) -> dict[str, tuple[Term, Kind]]:
    """The values of a group, by the names that they go by as parameters."""
    terms: dict[str, tuple[Term | None, Kind]] = {
        "lambda_du": (group.lambda_du, "rate"),
        "lambda_dd": (group.lambda_dd, "rate"),
        "beta": (group.beta, "share"),
        "beta_d": (group.beta_d, "share"),
        "mttr": (group.mttr, "time"),
        "mrt": (group.mrt, "time"),
    }
    terms |= {
        name: (test.coverage, "share") for name, test in zip(_coverages(group), group.tests, strict=True)
    }
    if group.demands:
        terms |= {
            "demand_rate": (group.demands.rate, "rate"),
            "demand_duration": (group.demands.duration, "time"),
        }
    return {name: (term, kind) for name, (term, kind) in terms.items() if term}


def _coverages(group: ChannelGroup) -> list[str]:
    return ["coverage"] if len(group.tests) == 1 else [f"coverage_{n + 1}" for n in range(len(group.tests))]


def _terms(record: MarkovChain) -> dict[str, Term]:
    terms = dict(record.parameters)
    for phase, table in enumerate([record.rates, *(phase.rates for phase in record.phases)]):
        for source, row in table.items():
            terms |= {_rate_name(phase, source, target): term for target, term in row.items() if term.kind}
    for name, (term, _) in _group_terms(record.group).items() if record.group else ():
        if term.text == name:
            continue
        if name in terms:
            raise ModelError(
                Message(
                    '{name} is both a parameter and a value of the group. Write "{name}" in the group.',
                    name=name,
                )
            )
        terms[name] = term
    return terms


def _group_value(group: ChannelGroup, scope: Scope, name: str) -> Value:
    if name not in (terms := _group_terms(group)):
        return 0.0
    return scope.value(Term(name), terms[name][1], "group")


def _group(group: ChannelGroup, scope: Scope) -> groups.Group:
    values = {name: _group_value(group, scope, name) for name in _group_terms(group)}
    return groups.Group(
        needed=group.vote.needed,
        channels=group.vote.channels,
        lambda_du=values["lambda_du"],
        lambda_dd=values.get("lambda_dd", 0.0),
        beta=values.get("beta", 0.0),
        beta_d=values.get("beta_d", values.get("beta", 0.0)),
        mttr=values.get("mttr", 0.0),
        mrt=values.get("mrt", 0.0),
        tests=tuple(
            (_interval(scope, test.interval, Message("interval of a test")), values[name])
            for name, test in zip(_coverages(group), group.tests, strict=True)
        ),
        detected_faults_trip=group.on_detected_fault == "trip",
    )
