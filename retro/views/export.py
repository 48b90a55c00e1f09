"""Sections as the text of a file: one self-contained page, or Markdown. Users' text stays text in each."""

from ..moved import keep_old_names
from .markdown import markdown
from .page import html_page, is_own_page

__all__ = ["html_page", "is_own_page", "markdown"]

keep_old_names(__name__)
