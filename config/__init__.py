"""Bench files, settings and the instrument catalogue."""
