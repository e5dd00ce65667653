"""Bytes to tables to model, and back. `read` and `write` are the ways in and out."""
