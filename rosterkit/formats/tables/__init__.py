"""From a table to calls, demand, shifts, a roster or people."""
