"""The procedure for testing a SIF as a loop, and what a filled-in one proves."""
