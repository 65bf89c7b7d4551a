"""Published cases, run from their records to their results on this installation."""

from collections.abc import Iterator

from fsm.selftest import loops, models
from fsm.selftest.comparison import Comparison


def comparisons() -> Iterator[Comparison]:
    yield from loops.annex_b()
    yield from loops.five_part_sif()
    yield from loops.endress_hauser()
    yield from loops.innal_table_4()
    yield from loops.layers_of_protection()
    yield from models.innal_table_4()
