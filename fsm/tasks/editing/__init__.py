"""The tasks that change records, or try a change out."""
