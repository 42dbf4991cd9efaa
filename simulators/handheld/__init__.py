"""Handheld meters, which send their display in frames."""
