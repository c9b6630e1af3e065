"""The errors and warnings that the library raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause."""


class NotApplicableError(InputError):
    """The estimator is undefined for a panel of this size or kind."""


class PanelWarning(UserWarning):
    """A panel was read or counted, and there is a reason to check the result."""


def unknown(what: str, given: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with the nearest one suggested."""
    names = sorted(choices)
    hint = "".join(f" Did you mean {name!r}?" for name in get_close_matches(str(given), names, 1))
    return InputError(f"Unknown {what} {given!r}.{hint} Choose from: {', '.join(names) or 'none'}.")
