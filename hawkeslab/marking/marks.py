"""Turn a notebook's answers into marks. This runs in the teacher's process."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..widgets import Key
from ..widgets.exercises import BROKEN, RIGHT, UNTRIED, WRONG, BrokenKey
from .issued import Issued
from .kernel import Run
from .plain import from_plain
from .submissions import Submission

LONGEST_REPLY = 1000  # characters
UNUSABLE = f"{WRONG} The answer is too large, or has a form that cannot be compared."
WRITTEN_ANSWER = "**Your answer.**"  # this starts the cell in which a student writes
READS_THE_KEYS = re.compile(
    r"\bkeys\.(\w+\.\w+|_\w+)|\bkeys_of\b|\bhawkeslab\.(keys|marking\.assignments)\.\w+"
)


class Mark(NamedTuple):
    """The result of one question."""

    name: str  # of its key
    earned: int
    out_of: int
    reply: str


@dataclass
class Marked:
    """A submission, and all that marking found out about it."""

    submission: Submission
    issued: Issued | None = None  # for an assignment
    run: Run = field(default_factory=Run)
    marks: list[Mark] = field(default_factory=list)  # empty if it could not be marked
    doubts: list[str] = field(default_factory=list)  # for the teacher, and not for the student

    @property
    def written_answer(self) -> str:
        """The student's answer to the question that needs a reader, and any text after it."""
        text = "\n\n".join(self.submission.texts)
        return text.partition(WRITTEN_ANSWER)[2].strip()


def give_marks(marked: Marked, keys: dict[str, Key]) -> None:
    """Judge the answers of a notebook that has run."""
    task = marked.submission.task
    assert task is not None
    if task.assignment and marked.issued:
        keys = keys | task.assignment.own_keys(marked.issued.data, marked.issued.truth)

    for name, key in keys.items():
        if name in marked.run.answers:
            reply = _reply_to(marked.run.answers[name], key)
        else:
            reply = f"{UNTRIED} No line check(..., keys.{name}) ran to its end."
        if reply.startswith(BROKEN):
            marked.doubts.append(f"The key {name} failed, so mark that question yourself.")
        out_of = task.marks_for(name)
        earned = out_of if reply == RIGHT else 0
        marked.marks.append(Mark(name, earned, out_of, reply[:LONGEST_REPLY]))


def _reply_to(answer: Any, key: Key) -> str:
    """Only the key can say RIGHT. The student's process may have written anything."""
    try:
        if "results" in answer:
            reply = key.judge_results(from_plain(answer["results"]))
            if reply != RIGHT or "rejection" not in answer:
                return reply
        rejection: str = answer["rejection"]
        return rejection if rejection.startswith((WRONG, UNTRIED)) else UNUSABLE
    except BrokenKey as error:
        return f"{BROKEN} The key failed with {error}. This is not a fault in your answer."
    except Exception:  # the key works on a right answer, so this one is not
        return UNUSABLE


def add_doubts(everyone: list[Marked]) -> None:
    """Note signs of copying. They change no mark, since each can have an innocent cause."""
    holders = defaultdict(set)
    for marked in everyone:
        if marked.issued:
            holders[marked.submission.task, marked.issued.student].add(marked.submission.student)

    for marked in everyone:
        submission = marked.submission
        found = READS_THE_KEYS.search("\n".join(submission.code.values()))
        if found:
            marked.doubts.append(f"The code looks into the keys: {found[0][:60]}.")
        if not marked.issued:
            continue
        owner = marked.issued.student
        if not _is_named_in(owner, submission.student):
            marked.doubts.append(f"This notebook was issued to {owner}.")
        others = holders[submission.task, owner] - {submission.student}
        if others:
            marked.doubts.append(f"The same data were handed in by {', '.join(sorted(others))}.")


def _is_named_in(student: str, file_name: str) -> bool:
    """Learning systems reorder and join the words of a name, and add numbers of their own."""
    parts = _parts_of(file_name)
    letters = "".join(parts)
    return all(part in (parts if part.isdigit() else letters) for part in _parts_of(student))


def _parts_of(name: str) -> list[str]:
    """The runs of letters, and the runs of digits."""
    return re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFC", name).casefold())
