"""A SIF as designed: its loop, its figures and its response time."""
