"""Counts an entry once that stands both in a log and in a conflict copy of it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fsm.records.conflict_copy import ConflictCopy, possible_originals
from fsm.records.project import name_of
from fsm.records.values.fields import Model


def find_copies(by_file: Mapping[str, Sequence[Model]]) -> tuple[list[ConflictCopy], set[int]]:
    """The copies, and the `id` of each record in them that only repeats one.

    A file is a copy if its name says so, or if it extends another's name and they are alike for the most part.
    """
    files = {name.casefold(): name for name in by_file}
    copies, repeats = list[ConflictCopy](), set[int]()
    counted = {name: list(records) for name, records in by_file.items()}  # with what its copies have added
    for name in sorted(by_file, key=len):
        records = by_file[name]
        for original, is_certain in possible_originals(name, files):
            shared = _repeated(records, counted[original])
            if is_certain or (shared and 2 * len(shared) >= min(len(records), len(by_file[original]))):
                copies.append(ConflictCopy(name, original, len(shared), len(records) - len(shared)))
                counted[original] += (one for one in records if id(one) not in shared)
                repeats |= shared
                break
    return copies, repeats


def _repeated(records: Sequence[Model], earlier: Sequence[Model]) -> set[int]:
    """One for one, since two demands of one day may read the same."""
    unmatched, found = defaultdict(list), set()
    for record in earlier:
        unmatched[name_of(record)].append(record)
    for record in records:
        if record in (namesakes := unmatched[name_of(record)]):
            namesakes.remove(record)
            found.add(id(record))
    return found
