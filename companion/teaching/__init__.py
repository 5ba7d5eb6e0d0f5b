"""Assignments: a bank of questions, a variant for each student, and grading on nbgrader.

Instructors use the commands ``companion assign`` and ``companion grade``.
"""

from companion.teaching.bank import catalog
from companion.teaching.checks import check

__all__ = ["catalog", "check"]
