"""Edits and imports into the new content of the files that they change."""
