"""Finding a table in a sheet."""
