"""The words that every other layer shares: readings, numbers, units, errors, languages."""
