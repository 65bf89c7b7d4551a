"""Fault trees, exact on binary decision diagrams. docs/fault-trees.md states the method and its limits."""

from fsm.calc.models.fault_tree.analysis import solve
from fsm.calc.models.fault_tree.draws import evaluate_draws
from fsm.calc.models.fault_tree.results import FIGURES, Batch, CutSet, CutSets, Importance, Solution

__all__ = ["FIGURES", "Batch", "CutSet", "CutSets", "Importance", "Solution", "evaluate_draws", "solve"]
