"""Simulators: instruments served on loopback, from physics to bytes."""
