"""The two ways in which a run can fail."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """The input is wrong. The message names the file and key, where known, and the fix.

    Attributes
    ----------
    reason, key, file : str
        The three parts of the message. The last two may be empty.

    Examples
    --------
    >>> import limitopt as lo
    >>> lo.Patch(radius=-1, force=1)
    Traceback (most recent call last):
    limitopt.core.errors.InputError: radius: must be greater than 0, not -1
    """

    drawing: Callable[[str], object] | None = None
    """Saves a figure that shows what is wrong, where there is one."""

    def __init__(self, reason: str, key: str = "", file: str = "") -> None:
        super().__init__(reason, key, file)
        self.reason, self.key, self.file = reason, key, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.reason) if part)

    def under(self, parent: str) -> "InputError":
        """The same error, as seen from the table that holds `parent`."""
        joint = "." if parent and self.key and not self.key.startswith("[") else ""
        return InputError(self.reason, f"{parent}{joint}{self.key}", self.file)

    def in_file(self, file: object) -> "InputError":
        return InputError(self.reason, self.key, self.file or str(file))


class SolveError(RuntimeError):
    """The input is valid, but there is no trustworthy result.

    Attributes
    ----------
    reason : str
        The message.
    status : str
        "inaccurate", "infeasible", "unbounded" or "stopped".
    """

    def __init__(self, reason: str, status: str = "stopped") -> None:
        super().__init__(reason, status)
        self.reason, self.status = reason, status

    def __str__(self) -> str:
        return self.reason


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    known = list(known)
    if close := get_close_matches(str(word).lower(), known, n=1):
        return f"did you mean '{close[0]}'?"
    return f"choose from {', '.join(known)}"


def listed(items: Sequence[str], most: int = 5) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
