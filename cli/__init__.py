"""The command line. No metrology here."""
