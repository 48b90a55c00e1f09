"""The printed tables and the settings of each run, as problem files."""

from ..moved import keep_old_names
from ..support.package import data_text

__all__ = ["SOURCES", "text_of"]
SOURCES = ("broyden1965", "broyden1971", "sen1972")


def text_of(name: str) -> str:
    """The text of a built-in paper's problem file."""
    return data_text(__name__, f"{name}.toml")


keep_old_names(__name__)
