"""Rules on hazards, their layers, and what they ask of each SIF."""
