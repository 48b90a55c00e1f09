"""The printed tables and the settings of each run, as problem files."""

from importlib.resources import files

from ..moved import keep_old_names

__all__ = ["SOURCES", "text_of"]
SOURCES = ("broyden1965", "broyden1971", "sen1972")


def text_of(name: str) -> str:
    return files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")


keep_old_names(__name__)
