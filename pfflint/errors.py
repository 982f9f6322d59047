"""The errors that callers can catch."""


class PfflintError(Exception):
    """pfflint could not do its job. The message tells the user why."""


class ParseError(PfflintError, ValueError):
    """A text is no valid identifier or arrangement. `column` is 1-based."""

    def __init__(self, message: str, column: int) -> None:
        super().__init__(message, column)
        self.message = message
        self.column = column

    def __str__(self) -> str:
        return self.message


def reason(error: OSError) -> str:
    """The system's explanation of an error, without its number or file name."""
    return error.strerror or str(error)
