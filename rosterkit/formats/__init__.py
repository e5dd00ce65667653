"""Bytes to tables to model, and back."""
