"""A fit in words: as text, as HTML and as JSON."""

from .display import Summarised, Summary, paragraphs
from .json_text import as_json, json_values, to_json
from .table import rhythm, summarise

__all__ = [
    "Summarised",
    "Summary",
    "as_json",
    "json_values",
    "paragraphs",
    "rhythm",
    "summarise",
    "to_json",
]
