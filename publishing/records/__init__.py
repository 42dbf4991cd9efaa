"""The parts of a result as JSON objects. Numbers are unrounded, and in its unit."""
