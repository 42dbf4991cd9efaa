"""Propagation of distributions (JCGM 101)."""
