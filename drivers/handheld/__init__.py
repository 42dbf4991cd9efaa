"""Handheld meters, which send their display in frames."""

from .families import recognise

__all__ = ["recognise"]
