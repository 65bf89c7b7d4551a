"""Drawings, as SVG that works in PDF and in a browser."""
