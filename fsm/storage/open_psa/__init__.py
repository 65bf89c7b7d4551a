"""Fault trees in the Open-PSA Model Exchange Format. docs/fault-trees.md lists what is read."""

from fsm.storage.open_psa.reading import read_tree
from fsm.storage.open_psa.writing import write_tree

__all__ = ["read_tree", "write_tree"]
