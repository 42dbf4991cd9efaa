"""Bench meters, which take SCPI commands."""
