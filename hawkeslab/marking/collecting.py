"""The only part of marking that runs in a student's process. It saves answers, and judges none."""

import ast
import json
import os
import sys
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from ..widgets import Key
from ..widgets.exercises import UNTRIED, Rejected
from .plain import to_plain
from .tasks import TASKS

SAVE = "_hawkeslab_save"  # the name of `Collector.save` among the notebook's variables


def start(topic: str, seed: int, folder: str) -> None:
    """Prepare this kernel, before the notebook's first cell."""
    shell: Any = get_ipython()
    shell.user_ns[SAVE] = Collector(TASKS[topic].fresh_keys(seed), Path(folder)).save
    shell.ast_transformers.append(ChecksToSaves())

    # Nobody reads the output, and a flood of it would fill the teacher's memory.
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    shell.display_pub.publish = lambda *args, **kwargs: None
    shell.ast_node_interactivity = "none"


class ChecksToSaves(ast.NodeTransformer):
    """Rewrite `check(answer, keys.name)` as `save(answer, "name")`.

    So it makes no difference what the notebook has done to `check` or to `keys`.
    """

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
        match node.func, arguments:
            case ast.Name("check") | ast.Attribute(attr="check"), [answer, ast.Attribute() as key]:
                return ast.Call(ast.Name(SAVE, ast.Load()), [answer, ast.Constant(key.attr)], [])
        return node


class Collector:
    """Writes a file for each answer at once, so that a later crash loses nothing."""

    def __init__(self, keys: dict[str, Key], folder: Path) -> None:
        self.keys = keys
        self.folder = folder

    def save(self, answer: Any, name: str) -> None:
        """Replace any earlier answer, so that only the last of many guesses counts."""
        if name not in self.keys:
            return
        path = self.folder / f"{name}.json"
        record = _try_out(answer, self.keys[name])
        is_blank = record.get("rejection", "").startswith(UNTRIED)
        if is_blank and path.exists():  # the student answered in a cell above the starter
            return
        path.write_text(json.dumps(record), encoding="utf-8")


def _try_out(answer: Any, key: Key) -> dict[str, Any]:
    """An answer's "results", or the "rejection" that it met, or both if it is only too slow."""
    record: dict[str, Any] = {}
    try:
        record["results"] = to_plain(key.results_of(answer))
        key.check_growth(answer)
    except Rejected as rejection:
        record["rejection"] = str(rejection)
    return record
