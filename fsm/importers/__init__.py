"""Other people's files into records. In doubt they refuse, and name the cell and the option that settles it."""
