"""Thirty users on one server. How long they wait is measured in benchmarks/."""

import psutil

from benchmarks.classroom import STUDENTS, large_solves, together, visit
from benchmarks.serving import served


def test_each_gets_the_same_answers_as_alone_and_sees_only_their_own():
    with served() as server:
        listening = [
            c.laddr.ip for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"
        ]
        assert listening == ["127.0.0.1"]
        with large_solves(server.url):
            crowd = together(server.url, rounds=2, thinking=0)
        alone = [visit(server.url, number, rounds=2, thinking=0) for number in range(STUDENTS)]
        assert "Traceback" not in server.log.read_text()
    assert [one.scenes for one in crowd] == [one.scenes for one in alone]
    assert len({scene for one in crowd for scene in one.scenes}) == 2 * STUDENTS
    assert not any(one.saw_others for one in crowd)
