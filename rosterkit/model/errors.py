"""The errors that a caller is expected to handle."""


class InputError(ValueError):
    """Bad input or options. The message names the place, the value and the remedy."""


class NoRosterError(RuntimeError):
    """The input is well formed, but no roster could be made from it."""
