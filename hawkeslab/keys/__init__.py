"""The keys to the exercises, in a module for each lesson.

Students: the answers are in these files, so try the exercises first.

A key uses none of the notebook's variables, so it can also mark a notebook that was handed in.
Importing a module computes nothing. A key does its work at the student's first try.
"""

from importlib import import_module

from ..widgets import Key


def keys_of(topic: str) -> dict[str, Key]:
    """The keys of one lesson, by their names, in the order of its exercises."""
    module = import_module(f"{__name__}.{topic}")
    return {name: value for name, value in vars(module).items() if isinstance(value, Key)}
