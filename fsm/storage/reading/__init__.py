"""A project folder into a `Project`."""
