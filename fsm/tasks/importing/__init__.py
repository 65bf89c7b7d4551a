"""The tasks that bring other people's files into a project."""
