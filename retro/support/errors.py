"""The error for a wrong call or a bad file, and the wording of a misspelt name."""

from collections.abc import Iterable, Sequence

MOST_LISTED = 12  # known names, in a message


class InputError(ValueError):
    """What the user asked for cannot be done. A command prints it as one line and exits with status 2."""

    further_lines: Sequence[str] = ()  # to print beneath it, as they are


class RunError(RuntimeError):
    """The call was right, but the work was cut short. A command prints it as one line and exits with status 1."""


def shorten(text: object, length: int = 60) -> str:
    """Quote a user's value in a message without letting it swamp the message."""
    shown = repr(text)
    return shown if len(shown) <= length else shown[: length - 3] + "..."


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest ones that are."""
    from difflib import get_close_matches

    names = list(known)
    nearest = get_close_matches(str(name).lower()[:100], names, n=3, cutoff=0.5)
    if nearest:
        hint = f"nearest: {', '.join(nearest)}"
    else:
        hint = f"known: {', '.join(names[:MOST_LISTED])}"
        if len(names) > MOST_LISTED:
            hint += ", ..."
    return InputError(f"unknown {kind} {shorten(name)}; {hint}")
