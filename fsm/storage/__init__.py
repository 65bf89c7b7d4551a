"""Reading and writing the project folder."""
