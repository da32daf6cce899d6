"""The saved format of a study: JSON with a version number. Every earlier version still opens."""

import json
import zipfile
from pathlib import Path

from .records import Record

FORMAT = "hawkeslab-study"
VERSION = 4


def study_text(content: Record) -> str:
    """The JSON for a study's content, which starts with the format's name and version."""
    return json.dumps({"format": FORMAT, "version": VERSION, **content}, allow_nan=False)


def load_study(path: Path | zipfile.Path) -> Record:
    """Read a saved study, and bring its content up to the present version."""
    damaged = ValueError(f"{path} is damaged, or is not a saved study. Run the study again.")
    try:
        content: Record = json.loads(path.read_text(encoding="utf-8-sig"))
        format_name = content.pop("format")
        version = int(content.pop("version"))
    except (ValueError, KeyError, AttributeError, TypeError):
        raise damaged from None
    if format_name != FORMAT:
        raise damaged
    if version > VERSION:
        raise ValueError(f"{path} has a newer format, version {version}. Upgrade hawkeslab.")

    if version < 2:
        _upgrade_to_version_2(content)
    if version < 3:
        _upgrade_to_version_3(content)
    if version < 4:
        _upgrade_to_version_4(content)
    return content


def _upgrade_to_version_2(content: Record) -> None:
    """Version 2 added the name of the source, and the tests of times and of independence."""
    content["source"] = "synthetic stand-in" if content.get("synthetic") else "your data"
    for day in content.get("days", []):
        for fit in day.get("fits", []):
            fit["times_pvalue"] = None
            fit["independence_pvalue"] = None


def _upgrade_to_version_3(content: Record) -> None:
    """Version 3 added the sizes of the bursts at the edges of each day's window."""
    for day in content.get("days", []):
        day["opening_burst"] = None
        day["closing_burst"] = None


def _upgrade_to_version_4(content: Record) -> None:
    """Version 4 added how the study was made. Of that, earlier versions kept only the settings."""
    settings = content.get("settings", {})
    options = {name: settings.get(name) for name in ("other_k", "max_timescale")}
    content["made"] = {"version": None, "options": options, "seed": None}
