"""Rules on SIFs, instruments and devices as they are designed."""
