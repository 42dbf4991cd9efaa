"""Schedule, poll, recover and store; turn a stored run into results."""
