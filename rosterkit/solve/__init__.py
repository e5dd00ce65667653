"""Bounds, algorithm H and the exact models."""
