"""Power supplies and generators."""
