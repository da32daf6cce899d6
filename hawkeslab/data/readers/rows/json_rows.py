"""The table in a file of JSON, JSON Lines or GeoJSON."""

import json
import re
from typing import Any

import pandas as pd

from ....alerts import warn
from ..headers import ROLES
from ..limits import check_memory, check_size
from ..records import Records
from ..text import Text
from .lists import are_series, as_sequences

MAX_JSON = 200_000_000  # bytes
FILLER = r"(?:\s+|(?://|#|```).*)*+"  # white space, comments, and a Markdown fence
NEXT_VALUE = re.compile(FILLER + "(?=.)")
# A line of a log may start with a bracket too, as in "[12.5] started". So a list must go on as one.
TWO_NUMBERS = r"-?[\d.eE+]+\s*,\s*[-\dn][\d.eE+ul]*\s*[,\]]"
OPENING = re.compile(FILLER + r'(\{|\[\s*([{\["\]]|' + TWO_NUMBERS + "))")
BETWEEN_RECORDS = re.compile(r"[}\]]\s*,?\s*[{\[]")


def is_json(text: Text) -> bool:
    return bool(OPENING.match(text.start))


def read_json(text: Text, max_rows: int) -> Records:
    whole = text.whole("JSON", MAX_JSON)
    records = 1 + sum(1 for _ in BETWEEN_RECORDS.finditer(whole))
    check_size(text.name, records, 1, max_rows)
    values = sum(whole.count(mark) for mark in "{[:,")
    check_memory(text.name, 3 * len(whole) + 80 * values)
    try:
        return _table_in(_parse(whole), text.name)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{text.name}, line {error.lineno}: the JSON is damaged ({error.msg}, at character "
            f"{error.colno}). Correct it, or download it again."
        ) from None
    except RecursionError:
        raise ValueError(f"{text.name} is nested too deeply. Give a list of records.") from None


def _parse(text: str) -> Any:
    """One value. JSON Lines has one after another, and those become a list."""
    decoder = json.JSONDecoder(parse_float=str)  # a float would lose the last nanoseconds
    values = []
    position = 0
    while filler := NEXT_VALUE.match(text, position):
        value, position = decoder.raw_decode(text, filler.end())
        values.append(value)
    return values[0] if len(values) == 1 else values


def _table_in(value: Any, name: str) -> Records:
    if isinstance(value, dict):
        return _from_object(value, name)
    if all(isinstance(item, dict) for item in value):
        return _from_records(value, name)
    rows = [item if isinstance(item, list) else [item] for item in value]
    if are_series(rows):
        return as_sequences(name, rows)
    width = max(map(len, rows))
    return Records(name, _frame(rows, width, name).set_axis([""] * width, axis=1))


def _frame(rows: list[Any], width: int, name: str) -> pd.DataFrame:
    check_size(name, len(rows), width)
    check_memory(name, 24 * len(rows) * width)
    return pd.DataFrame(rows, dtype=object)


def _from_records(records: list[dict[str, Any]], name: str) -> Records:
    """Each record is one event, or else holds one whole sequence."""
    if not records:
        raise ValueError(f"{name} is an empty list, so it holds no rows. Check the query.")
    keys = sorted(records[0], key=lambda key: "time" not in key)
    time_keys = [key for key in keys if key in ROLES["time"].split()]
    for key in time_keys or keys:
        series: list[Any] = [record.get(key) for record in records]
        if are_series(series):
            return as_sequences(name, series)

    rows = [_flattened(_properties(record)) for record in records]
    frame = _frame(rows, len({key for row in rows for key in row}), name)
    # The USGS writes Unix milliseconds, which near 1970 are too small to be recognised.
    is_usgs = records[0].get("type") == "Feature" and "mag" in frame
    return Records(name, frame, format="unix ms" if is_usgs else "")


def _properties(record: dict[str, Any]) -> dict[str, Any]:
    """GeoJSON keeps a record's fields one level further in."""
    if record.get("type") != "Feature":
        return record
    properties = record.get("properties")
    return properties if isinstance(properties, dict) else {}


def _flattened(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """A record in which the fields of inner records are named as in "author.date"."""
    fields = {}
    for key, value in record.items():
        if isinstance(value, dict):
            fields.update(_flattened(value, f"{prefix}{key}."))
        else:
            fields[prefix + key] = str(value) if isinstance(value, list) else value
    return fields


def _from_object(value: dict[str, Any], name: str) -> Records:
    """An object is a set of columns, or holds the table under one of its keys."""
    inner = {key: x for key, x in value.items() if isinstance(x, list | dict) and x}
    if not inner:
        raise ValueError(f"{name} is JSON with no list of events. Give a list of records.")
    if "data" in inner and ("columns" in inner or "schema" in inner):
        return _from_pandas(inner, name)

    columns = {key: _values(x) for key, x in inner.items() if _is_flat(x)}
    are_all_columns = len(columns) == len(inner) and len(set(map(len, columns.values()))) == 1
    if are_all_columns and all(_has_named_fields(x) for x in inner.values()):
        return _table_in(list(inner.values()), name)  # each record is under a key of its own
    if are_all_columns:
        return Records(name, pd.DataFrame(columns, dtype=object))

    key = _key_of_the_events(inner, name)
    if key in columns:
        return Records(name, pd.DataFrame({key: columns[key]}, dtype=object))
    return _table_in(inner[key], name)


def _from_pandas(inner: dict[str, Any], name: str) -> Records:
    """pandas can write the rows under "data", and their header under "columns"."""
    records = _table_in(inner["data"], name)
    header = [str(column) for column in inner.get("columns", [])]
    if len(header) != len(records.header):
        return records
    return Records(name, records.frame.set_axis(header, axis=1))


def _key_of_the_events(inner: dict[str, Any], name: str) -> str:
    key = "features" if "features" in inner else max(inner, key=lambda k: _longest_list(inner[k]))
    others = [k for k, x in inner.items() if k not in (key, "bbox") and _longest_list(x) > 1]
    if others:
        remedy = "To read another, save it in a file of its own."
        warn(f"{name}: the list {key!r} is read, and not {others[:5]}. {remedy}")
    return key


def _values(container: list[Any] | dict[str, Any]) -> list[Any]:
    return list(container.values()) if isinstance(container, dict) else container


def _is_flat(container: list[Any] | dict[str, Any]) -> bool:
    return not any(isinstance(item, list | dict) for item in _values(container))


def _has_named_fields(container: list[Any] | dict[str, Any]) -> bool:
    """A record's keys are names, and a column's keys are row numbers."""
    return isinstance(container, dict) and not next(iter(container)).isdecimal()


def _longest_list(value: Any) -> int:
    if isinstance(value, dict):
        return max(map(_longest_list, value.values()), default=0)
    return len(value) if isinstance(value, list) else 0
