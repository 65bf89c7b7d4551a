"""What-if studies on a copy of the records. They change no record."""
