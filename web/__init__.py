"""The page and its HTTP API. No metrology here."""
