"""Fault trees, Markov chains, Petri nets and uncertainty."""
