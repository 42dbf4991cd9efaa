"""The files of other programs and of instruments, one module for each."""
