"""Reports: what they hold, and a renderer for each kind of file."""
