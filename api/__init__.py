"""What Mesurage does, as functions. The commands and the page only call these."""
