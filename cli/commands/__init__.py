"""One file for each family of commands. They import the API only when they run."""
