"""The times and magnitudes in a QuakeML catalogue of earthquakes."""

import re
from xml.etree import ElementTree

import pandas as pd

from ..limits import read_whole
from ..records import Records, plain_errors
from ..text import Text

MAX_BYTES = 100_000_000


def is_quakeml(text: Text) -> bool:
    return bool(re.search(r"<(\w+:)?quakeml", text.start[:2000]))


def read_quakeml(text: Text) -> Records:
    content = read_whole(text.file, "XML", MAX_BYTES)  # XML states its own encoding
    rows = []
    with plain_errors(text.name, "QuakeML"):
        for event in ElementTree.fromstring(content).iterfind(".//{*}event"):
            rows.append((_value(event, "origin", "time"), _value(event, "magnitude", "mag")))
    return Records(text.name, pd.DataFrame(rows, columns=["time", "magnitude"]))


def _value(event: ElementTree.Element, part: str, quantity: str) -> str | None:
    """An event may have several origins or magnitudes. It names the one that it prefers."""
    parts = event.findall(f"{{*}}{part}")
    if not parts:
        return None
    preferred_id = (event.findtext(f"{{*}}preferred{part.title()}ID") or "").strip()
    preferred = next((one for one in parts if one.get("publicID") == preferred_id), parts[0])
    return preferred.findtext(f"{{*}}{quantity}/{{*}}value")
