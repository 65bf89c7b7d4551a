"""What has changed since a baseline, and whether it is approved."""
