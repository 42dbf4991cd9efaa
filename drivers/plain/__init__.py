"""Readings as plain numbers: sent on a line, or typed by a person."""
