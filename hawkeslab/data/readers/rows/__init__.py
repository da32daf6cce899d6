"""Step 3, rows: find the rows in a text, whether it is a table, a log, JSON or the like."""

from ..options import Stated
from ..patterns import pattern_of
from ..records import Records
from ..text import Text
from .json_rows import is_json, read_json
from .lists import read_lists
from .messages import is_mail_or_git_log, read_messages
from .quakeml import is_quakeml, read_quakeml
from .shape import find_shape
from .text_rows import TextRows

Rows = TextRows | Records


def find_rows(text: Text | Records, stated: Stated, max_rows: int) -> Rows:
    """The content decides what kind of file this is, and not the name."""
    stamp = pattern_of(stated.format)
    if isinstance(text, Records):
        return text
    if is_json(text):
        return read_json(text, max_rows)
    if is_mail_or_git_log(text):
        return read_messages(text)
    if is_quakeml(text):
        return read_quakeml(text)
    has_columns = stated.column is not None
    lists = None if has_columns else read_lists(text)
    return lists or TextRows(text, find_shape(text, stamp, has_columns))
