"""Recognise columns by their headers and by their first cells. Events and trades share this."""

from .candidates import StampColumns, find_stamp_columns, with_suffixes
from .kinds import kind_of
from .layouts import Layout, header_layout, roles_in

__all__ = [
    "Layout",
    "StampColumns",
    "find_stamp_columns",
    "header_layout",
    "kind_of",
    "roles_in",
    "with_suffixes",
]
