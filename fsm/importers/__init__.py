"""Reads other people's files into records. In doubt a reader refuses, naming the cell and the option that settles
it.
"""
