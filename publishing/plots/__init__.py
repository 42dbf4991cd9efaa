"""Plots. Matplotlib is slow to import, so only this package does it."""
