"""What can be marked: each lesson, and each assignment."""

from dataclasses import dataclass

from ..keys import keys_of
from ..teaching.contents import LESSONS
from ..widgets import Key
from .assignments import ASSIGNMENTS
from .assignments.parts import Assignment


@dataclass(frozen=True)
class Task:
    """A lesson or an assignment."""

    topic: str  # the name of the module that has its keys
    title: str  # the notebook's first heading
    assignment: Assignment | None = None

    def fresh_keys(self, seed: int) -> dict[str, Key]:
        """The keys by their names, with inputs that no student has seen."""
        keys = self.assignment.keys if self.assignment else keys_of(self.topic)
        return {name: key.with_seed(seed) for name, key in keys.items()}

    def marks_for(self, name: str) -> int:
        """What a right answer earns."""
        return self.assignment.marks[name] if self.assignment else 1


_LESSONS = [Task(lesson.topic, f"{lesson.number} · {lesson.title}") for lesson in LESSONS]
_ASSIGNMENTS = [Task(one.topic, one.title, one) for one in ASSIGNMENTS]
TASKS = {task.topic: task for task in [*_LESSONS, *_ASSIGNMENTS]}
