"""The values that records are made of, read from text as people type them."""
