"""The errors that are meant for users."""


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cause, as far as they are known.

    Where the cause names options of the command line, `plain` says the same without them, for the window.
    """

    def __init__(self, cause: str, *, file: str | None = None, place: str | None = None, plain: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.plain = plain

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class SolverError(RuntimeError):
    """A solver failed on input that it should have handled."""
