"""The local search. `run` drives it, and the rest is compiled."""
