"""PAdES signatures on a dossier: adding one, and checking those that it has. Neither uses a network."""

import warnings

# It comes when pyHanko is imported, whatever the key, and a user can do nothing about it.
# Not translated: its words
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
