"""Frozen, validated data. Nothing here imports a solver or touches a file."""
