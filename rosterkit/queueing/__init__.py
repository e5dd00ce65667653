"""Erlang formulas, the staffing search and simulation."""
