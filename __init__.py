"""Mesurage: from a lab instrument to a stored series to a correctly written result."""

__version__ = "0.1.0"
