"""IEC 61508-6 Annex B, editions 1 and 2, for any MooN and for 1oo2D.

Edition 2 follows Endress+Hauser 6.2, edition 1 follows Long, Zhang and Oshima. `channels` holds one channel
where all are alike, and otherwise each of them. Unlike channels sum over every order in which they can fail
and share β times their geometric mean, which is the printed formula again when they are alike.
"""

import math
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

from fsm.calc.blocks import Vote
from fsm.calc.formulas.channels import Part, hidden_down_time, repair_down_time
from fsm.calc.terms import Number, Working, geometric_mean, product, ratio, total

Edition = Literal[1, 2]
DOWN_TIME_NAMES = ("CE", "GE", "G2E", "G3E", "G4E", "G5E", "G6E", "G7E")
HIDDEN = "Σ λ_{j}·(T_{j}/2 + MRT)"


@dataclass(frozen=True, slots=True)
class _Channel:
    du: Number
    dd: Number
    independent: Number
    down_times: list[Number]


def single(part: Part, working: Working, *, edition: Edition) -> tuple[Number, Number]:
    """1oo1: PFD = λD·tCE."""
    down = hidden_down_time([part], 1) + repair_down_time([part])
    pfd = working.step("PFD", HIDDEN + " + λ_{DD}·MTTR", down, measure="pfd_avg")
    formula, rate = ("λ_{DU}", part.du) if edition == 2 else ("λ_{DU} + λ_{DD}", part.du + part.dd)
    return pfd, working.step("PFH", formula, rate, unit="/h", measure="pfh")


def voted(
    vote: Vote,
    channels: list[list[Part]],
    working: Working,
    *,
    beta: Number,
    beta_d: Number,
    edition: Edition,
) -> tuple[Number, Number]:
    """MooN with M < N: it fails when k = N − M + 1 channels have failed, or by a common cause."""
    failures = vote.fault_tolerance + 1
    alike = len(channels) == 1
    read = [
        _channel(parts, working, beta=beta, beta_d=beta_d, failures=failures, label="" if alike else f",{n}")
        for n, parts in enumerate(channels, start=1)
    ]

    def last_failure(channel: _Channel) -> Number:
        return (1 - beta) * channel.du if edition == 2 else channel.independent

    last = "(1 − β)·λ_{DU}" if edition == 2 else "λ_{ind}"
    times = [f"t_{{{name}}}" for name in DOWN_TIME_NAMES[:failures]]
    if alike:
        (channel,) = read
        orders = math.perm(len(vote.channels), failures)  # N!/(M−1)!
        power = "" if failures == 2 else f"^{{{failures - 1}}}"
        pfd_formula = f"{orders}·λ_{{ind}}^{{{failures}}}·{'·'.join(times)}"
        pfh_formula = f"{orders}·λ_{{ind}}{power}·{last}·{'·'.join(times[:-1])}"
        pfd = product([orders, channel.independent**failures, *channel.down_times])
        pfh = product(
            [orders, channel.independent ** (failures - 1), last_failure(channel), *channel.down_times[:-1]]
        )
    else:
        down = [f"(λ_{{ind}}·{time})" for time in times]
        pfd_formula = "Σ over each order of failure: " + "·".join(down)
        pfh_formula = "Σ over each order of failure: " + "·".join([*down[:-1], last])
        sequences = list(permutations(read, failures))
        pfd = total(_all_down(sequence) for sequence in sequences)
        pfh = total(_all_down(sequence[:-1]) * last_failure(sequence[-1]) for sequence in sequences)

    mean = "" if alike else ", by geometric means of the channels"
    pfd = working.step("PFD_{ind}", pfd_formula, pfd, measure="pfd_avg")
    pfd = pfd + _common_cause(channels, working, beta=beta, beta_d=beta_d, remark=mean)
    pfh_formula, pfh = pfh_formula + " + β·λ_{DU}", pfh + beta * geometric_mean([one.du for one in read])
    if edition == 1:
        pfh_formula, pfh = (
            pfh_formula + " + β_{D}·λ_{DD}",
            pfh + beta_d * geometric_mean([c.dd for c in read]),
        )
    return (
        working.step("PFD", "PFD_{ind} + PFD_{CC}", pfd, measure="pfd_avg"),
        working.step("PFH", pfh_formula + mean, pfh, unit="/h", measure="pfh"),
    )


def switched(
    parts: list[Part], working: Working, *, beta: Number, beta_d: Number, k: Number, edition: Edition
) -> tuple[Number, Number]:
    """1oo2D. Edition 1 is Long's equation 15; edition 2 adds the faults that the switch misses, 1 − K."""
    du, dd = _channel_rates(parts, working, label="")
    sd = total(part.sd for part in parts)
    repairs = total((part.dd + part.sd) * part.mttr for part in parts)

    def down_time(order: int) -> tuple[str, Number]:
        formula = f"[Σ λ_{{j}}·(T_{{j}}/{order + 1} + MRT) + (λ_{{DD}} + λ_{{SD}})·MTTR]"
        number = ratio(hidden_down_time(parts, order) + repairs, du + dd + sd)
        return formula + " / (λ_{DU} + λ_{DD} + λ_{SD})", number

    hidden = "Σ λ_{j}·(T_{j}/3 + MRT) / λ_{DU}", ratio(hidden_down_time(parts, 2), du)
    channel = working.step("t_{CE}'", *down_time(1), unit="h")
    group = working.step("t_{GE}'", *(hidden if edition == 2 else down_time(2)), unit="h", measure="pfd_avg")
    other = working.step(
        "X",
        "(1 − β)·λ_{DU} + (1 − β_{D})·λ_{DD} + λ_{SD}",
        (1 - beta) * du + (1 - beta_d) * dd + sd,
        unit="/h",
    )
    both = 2 * (1 - beta) * du * other * channel
    pfd_formula, pfd = "2·(1 − β)·λ_{DU}·X·t_{CE}'·t_{GE}'", both * group
    pfh_formula, pfh = "2·(1 − β)·λ_{DU}·X·t_{CE}' + β·λ_{DU}", both + beta * du
    if edition == 2:
        pfd_formula, pfd = pfd_formula + " + 2·(1 − K)·λ_{DD}·t_{CE}'", pfd + 2 * (1 - k) * dd * channel
        pfh_formula, pfh = pfh_formula + " + 2·(1 − K)·λ_{DD}", pfh + 2 * (1 - k) * dd
    else:
        pfh_formula, pfh = pfh_formula + " + β_{D}·λ_{DD}", pfh + beta_d * dd
    pfd = pfd + _common_cause([parts], working, beta=beta, beta_d=beta_d)
    return (
        working.step("PFD", pfd_formula + " + PFD_{CC}", pfd, measure="pfd_avg"),
        working.step("PFH", pfh_formula, pfh, unit="/h", measure="pfh"),
    )


def _channel_rates(parts: list[Part], working: Working, *, label: str) -> tuple[Number, Number]:
    du, dd = total(part.du for part in parts), total(part.dd for part in parts)
    if len(parts) == 1:
        return du, dd
    return (
        working.step(f"λ_{{DU{label}}}", "Σ λ_{DU} of a channel", du, unit="/h"),
        working.step(f"λ_{{DD{label}}}", "Σ λ_{DD} of a channel", dd, unit="/h"),
    )


def _channel(
    parts: list[Part], working: Working, *, beta: Number, beta_d: Number, failures: int, label: str
) -> _Channel:
    du, dd = _channel_rates(parts, working, label=label)
    independent = working.step(
        f"λ_{{ind{label}}}",
        "(1 − β)·λ_{DU} + (1 − β_{D})·λ_{DD}",
        (1 - beta) * du + (1 - beta_d) * dd,
        unit="/h",
    )
    down_times = [
        working.step(
            f"t_{{{name}{label}}}",
            f"[Σ λ_{{j}}·(T_{{j}}/{order + 1} + MRT) + λ_{{DD}}·MTTR] / (λ_{{DU}} + λ_{{DD}})",
            ratio(hidden_down_time(parts, order) + repair_down_time(parts), du + dd),
            unit="h",
            measure="pfd_avg" if order == failures else "both",
        )
        for order, name in enumerate(DOWN_TIME_NAMES[:failures], start=1)
    ]
    return _Channel(du, dd, independent, down_times)


def _all_down(sequence: tuple[_Channel, ...]) -> Number:
    return product(channel.independent * channel.down_times[order] for order, channel in enumerate(sequence))


def _common_cause(
    channels: list[list[Part]], working: Working, *, beta: Number, beta_d: Number, remark: str = ""
) -> Number:
    hidden = geometric_mean([hidden_down_time(parts, 1) for parts in channels])
    repaired = geometric_mean([repair_down_time(parts) for parts in channels])
    formula = f"β·{HIDDEN} + β_{{D}}·λ_{{DD}}·MTTR{remark}"
    return working.step("PFD_{CC}", formula, beta * hidden + beta_d * repaired, measure="pfd_avg")
