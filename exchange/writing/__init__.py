"""A stored run, written for other programs."""
