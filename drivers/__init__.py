"""Drivers: from an address to readings that carry their scale and status."""
