"""The bytes of a folder: which files there are, and guarded reading and writing."""
