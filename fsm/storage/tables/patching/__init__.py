"""Changes single cells of an .xlsx file, and leaves its other bytes alone."""
