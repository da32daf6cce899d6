"""Results that print as plain text in a terminal, and show as HTML in Jupyter."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from html import escape


class Summary(str):
    """Plain text that Jupyter shows as a table."""

    html: str

    @classmethod
    def of(cls, text: str, html: str) -> "Summary":
        summary = cls(text)
        summary.html = html
        return summary

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self.html


class Summarised(ABC):
    """A result that prints as its summary, and shows as that summary's HTML in Jupyter."""

    @abstractmethod
    def summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary().html


def paragraphs(topics: Mapping[str, str]) -> str:
    """HTML for some plain sentences on each topic."""
    return "".join(f"<p><b>{topic}.</b> {escape(text)}</p>" for topic, text in topics.items())
