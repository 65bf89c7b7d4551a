"""Finds the tables, headers, figures and units in other people's sheets."""
