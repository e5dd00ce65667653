"""Input errors that carry their remedy, for a caller who can put it better."""

from rosterkit.model.errors import InputError


class AdvisedError(InputError):
    """It may have `options` to try, which the command line makes a whole command of."""

    def __init__(self, problem: str, options: str = "") -> None:
        super().__init__(problem)
        self.options = options

    @property
    def problem(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return f"{self.problem} Try adding {self.options}" if self.options else self.problem


class NoTableError(AdvisedError):
    """The file has no table of the kind, as against one with a fault."""


class UndatedError(InputError):
    """The file's dates lack what `--from` would supply."""
