"""Hand out the assignments, and mark students' notebooks. See docs/marking.md.

`handout` writes an assignment for each student. `grading` marks a folder in four steps:

1. `submissions` finds the notebooks, and recognises which of the `tasks` each one is.
2. `kernel` runs each in a process of its own, where `collecting` saves the answers as `plain` data.
3. `marks` compares those answers with the keys, in the teacher's process.
4. `reports` writes the table and the pages of feedback.
"""
