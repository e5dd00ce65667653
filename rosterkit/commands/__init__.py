"""Each command as one typed function from a plan to a plan. Nothing here prints or exits."""
