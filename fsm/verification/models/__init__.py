"""Model records into their figures, and into the SIFs that use them."""
