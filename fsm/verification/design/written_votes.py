"""Pairs each vote of a calculation with the vote as it is written in the SIF."""

from collections.abc import Iterator
from typing import NamedTuple

from fsm.calc import blocks
from fsm.records.block import Block, Vote
from fsm.records.references import KeyPath
from fsm.verification.design.calculation import Calculation


class WrittenVote(NamedTuple):
    path: KeyPath  # in the SIF
    written: Vote
    calculated: blocks.Vote


def written_votes(sif: Calculation) -> Iterator[WrittenVote]:
    """The votes of a SIF, outer ones first. One that is not calculated has none."""
    for subsystem in sif.subsystems:
        yield from _within(getattr(sif.sif, subsystem.key), subsystem.block, (subsystem.key,))


def _within(written: Block, calculated: blocks.Block, path: KeyPath) -> Iterator[WrittenVote]:
    if isinstance(written, Vote):
        assert isinstance(calculated, blocks.Vote)
        yield WrittenVote(path, written, calculated)
        written, path = written.channels, (*path, "channels")
    if not isinstance(written, str):
        for index, (part, block) in enumerate(zip(written, blocks.children(calculated), strict=True)):
            if not isinstance(part, str):
                yield from _within(part, block, (*path, index))
