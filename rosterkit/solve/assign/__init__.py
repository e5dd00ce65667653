"""Rosters for a given team: the same engine, with terms of its own for each agent."""
