"""Rules on the plant in service: tests, failures, bypasses and replacements."""
