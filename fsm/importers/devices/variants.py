"""An entry that holds the figures of several variants side by side."""

from dataclasses import replace

from fsm.importers.devices.grid import CellError, Entry
from fsm.importers.devices.labels import FIGURES, RATES


def variants_of(entry: Entry) -> list[Entry]:
    """Where a rate stands several times, each must be under the heading of a variant that has all rates."""
    rates = [one for one in entry.fields if one.label.meaning in RATES]
    meanings = sorted({one.label.meaning for one in rates})
    if len(meanings) == len(rates):
        return [entry]
    groups = dict.fromkeys(one.group for one in rates)
    if any(sorted(one.label.meaning for one in rates if one.group == group) != meanings for group in groups):
        twice = next(
            one
            for n, one in enumerate(rates)
            if any(other.label.meaning == one.label.meaning for other in rates[:n])
        )
        raise CellError(
            twice, f'is a second {twice.label.meaning}. Leave one out with --label "{twice.title}=ignore".'
        )
    return [
        replace(
            entry,
            names=(*entry.names, group) if group else entry.names,
            fields=[one for one in entry.fields if one.label.meaning not in FIGURES or one.group == group],
        )
        for group in groups
    ]
