"""The rules as checks on a finished roster. Shares no logic with the solvers."""
