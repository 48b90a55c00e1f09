"""The printed tables and the settings of each run, as problem files, with the listings that they name."""

from ..moved import keep_old_names
from ..support.package import data_text

__all__ = ["SOURCES", "text_of"]
SOURCES = ("broyden1965", "broyden1971", "sen1972", "wichmann", "numal")


def text_of(name: str) -> str:
    """The text of a built-in source's problem file."""
    return file_text(f"{name}.toml")


def file_text(file_name: str) -> str:
    """The text of a file that is kept here, such as a listing that a built-in source names."""
    return data_text(__name__, file_name)


keep_old_names(__name__)
