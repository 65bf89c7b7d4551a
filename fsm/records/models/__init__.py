"""The records of fault trees, Markov chains and Petri nets."""
