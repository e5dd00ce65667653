"""Shared routing: `rounds` of simulation, a `response` fitted to it, and a `crew` that adapts."""
