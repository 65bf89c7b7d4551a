"""Stochastic Petri nets with predicates. docs/markov-and-petri.md states the rules by which they fire."""
