"""The working behind a result, as data: one file for each kind of explanation."""
