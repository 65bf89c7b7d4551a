"""A subsystem as a designer sees it: groups in series, each a vote among channels, each channel a series."""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from typing import Any

from fsm.records.block import parse_voting
from fsm.records.block_text import expanded, parse_block
from fsm.text.notation import percent
from fsm.text.wording import for_programs
from fsm.verification.advice.remedies import ASSUMED_BETA

SINGLE = "1oo1"
Group = dict[str, Any]  # the keys of a vote. Whatever is neither a list nor a dict is a part.


def parsed(block: Any, tags: Collection[str]) -> Any:
    """A block as typed, in the one spelling that `plain` gives."""
    is_line = isinstance(block, str) and block not in tags
    return plain(expanded(parse_block(block) if is_line else block, tags))


def plain(block: Any) -> Any:
    """The block without lists in lists, lists of one, empty places, and votes of a single channel."""
    series = list(_series(block))
    return series[0] if len(series) == 1 else series or None


def as_groups(block: Any) -> list[Group]:
    """The block's groups. Parts in series become a vote of one channel, so that they can be given more."""
    groups: list[Group] = []
    for is_vote, run in groupby(_listed(block), key=lambda one: isinstance(one, dict)):
        items = list(run)
        groups += map(_with_lists, items) if is_vote else [{"vote": SINGLE, "channels": [items]}]
    return groups


def parts_of(block: Any) -> Iterator[Any]:
    if isinstance(block, dict | list):
        for one in block["channels"] if isinstance(block, dict) else block:
            yield from parts_of(one)
    elif block is not None:
        yield block


def with_parts(block: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(block, dict):
        return block | {"channels": with_parts(block["channels"], change)}
    return [with_parts(one, change) for one in block] if isinstance(block, list) else change(block)


def revoted(group: Group, vote: str, twin: Callable[[Any], Any], *, has_default_beta: bool) -> Group:
    """The group with another vote.

    The last channels go, or twins of the last one come. A first redundancy starts from the optimiser's β.
    """
    count, channels = parse_voting(vote).channels, list(group["channels"])
    if count == 1 < len(channels):
        return {"vote": vote, "channels": channels[:1]}
    needs_beta = len(channels) == 1 < count and not (has_default_beta or group.get("beta"))
    while len(channels) < count:
        channels.append(with_parts(channels[-1], twin))
    beta = {"beta": share_text(ASSUMED_BETA)} if needs_beta else {}
    return group | {"vote": vote, "channels": channels[:count]} | beta


@for_programs()
def share_text(share: float) -> str:
    """A share as a record would hold it, whatever the language."""
    return str(percent(share))


def next_tag(tag: str, is_taken: Callable[[str], bool]) -> str:
    """The first free tag for a twin.

    >>> next_tag("PT-101A", {"PT-101B"}.__contains__), next_tag("XV-7", set().__contains__)
    ('PT-101C', 'XV-7B')
    """
    lettered = re.fullmatch(r"(.*\d-?)([A-Y])", tag)
    stem, last = (lettered[1], lettered[2]) if lettered else (tag, "A")
    letters = (stem + chr(code) for code in range(ord(last) + 1, ord("Z") + 1))
    numbered = (f"{tag}-{number}" for number in range(2, 10**6))
    return next(one for names in (letters, numbered) for one in names if not is_taken(one))


def _listed(block: Any) -> list[Any]:
    return block if isinstance(block, list) else [] if block is None else [block]


def _with_lists(vote: Group) -> Group:
    channels = [
        [_with_lists(one) if isinstance(one, dict) else one for one in _listed(channel)]
        for channel in vote["channels"]
    ]
    return vote | {"channels": channels}


def _series(block: Any) -> Iterator[Any]:
    if isinstance(block, list):
        for one in block:
            yield from _series(one)
    elif isinstance(block, dict):
        vote = {key: value for key, value in block.items() if value}
        channels = [one for one in map(plain, block["channels"]) if one]
        if vote.get("vote") == SINGLE and vote.keys() <= {"vote", "channels"}:
            yield from _series(channels)
        elif channels:
            yield vote | {"channels": channels}
    elif block:
        yield block
