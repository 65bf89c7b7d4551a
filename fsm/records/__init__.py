"""The records of a project, as validated and frozen models."""
