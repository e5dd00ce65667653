"""Column generation and dives, for a given team at the least cost. `run` drives it."""
