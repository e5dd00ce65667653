"""The one search: relaxation, rounding, local search, and branch and cut."""
