"""Multiphase Markov chains. docs/markov-and-petri.md states the method."""
