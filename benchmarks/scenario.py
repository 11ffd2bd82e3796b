"""Runs scripted students against a server, and prints their visits as JSON.

`python scenario.py URL SETTING STUDENTS` uses the students of whichever checkout is on the path,
since each release speaks its own protocol.
"""

import json
import sys
from contextlib import nullcontext

from benchmarks.classroom import large_solves, together, visit

ROUNDS = 8
_THINKING = 3.0
"""Mean seconds between one student's edits."""

if __name__ == "__main__":
    url, setting, students = sys.argv[1], sys.argv[2], int(sys.argv[3])
    if setting == "alone":
        visits = [visit(url, number, ROUNDS, 0) for number in range(students)]
    else:
        with large_solves(url) if setting == "beside" else nullcontext():
            visits = together(url, ROUNDS, _THINKING, students)
    print(json.dumps(visits))
