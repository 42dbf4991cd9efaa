"""Links: bytes and lines to and from an instrument, with real deadlines."""
