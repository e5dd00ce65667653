"""Compiled inner loops, for the search and the simulation."""
