"""What a change does to the results, and the draft of a modification that says so."""
