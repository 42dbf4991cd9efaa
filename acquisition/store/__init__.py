"""The database. It holds facts, never conclusions."""
