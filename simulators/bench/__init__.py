"""Bench meters, which answer commands."""
