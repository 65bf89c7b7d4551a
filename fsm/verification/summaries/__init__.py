"""What is put together from a whole case: evidence by phase, validation plans and indicators."""
