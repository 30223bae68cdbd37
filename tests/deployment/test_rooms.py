"""A class on two real workers, one of which is killed, with each kind of store."""

import http.client
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.harness import Site, wait_for
from navsw.studies.letters import greedy_letter

KEY, STUDENTS, STEPS = "cd" * 16, 30, 8
POLL = {"name": "letter", "question": "Which?", "options": ["A", "B", "C"], "answer": 2, "round": 1}


@pytest.mark.parametrize("store", ["sqlite", "redis"])
def test_a_killed_worker_loses_and_doubles_nothing(store, request):
    environment = {"REDIS_URL": request.getfixturevalue("redis").url} if store == "redis" else {}
    with Site(WEB_CONCURRENCY="2", **environment) as site:

        def ask(route, **body):
            def attempt():
                try:
                    return site.get(f"/api/letter/{route}", body)
                except http.client.HTTPException:  # cut off in the middle of its reply
                    return None

            return wait_for(attempt)

        code, under_way = json.loads(ask("start", key=KEY))["room"], threading.Event()
        ask("lead", room=code, key=KEY, polls=[POLL])

        def student(n):
            who = {"room": code, "student": f"{n:032x}"}
            ask("attend", votes=[{"poll": "letter", "round": 1, "choice": 1 + n % 3, "at": 1}], **who)
            for steps in range(1, STEPS + 1):
                ask(
                    "attend",
                    letters=[{"world": "C", "seed": n, "path": greedy_letter("C", n).path[:steps]}],
                    **who,
                )
            under_way.set()

        with ThreadPoolExecutor(10) as pool:
            done = pool.map(student, range(STUDENTS))
            assert under_way.wait(60)
            site.process.children()[0].kill()
            list(done)
        room = json.loads(ask("lead", room=code, key=KEY, polls=[POLL | {"revealed": True}]))
        assert (room["joined"], room["polls"]["letter"]["tally"]) == (STUDENTS, [STUDENTS // 3] * 3)
        assert len(ask("save", room=code, key=KEY, file="routes").splitlines()) == 1 + STUDENTS * (STEPS + 1)
        assert KEY not in site.output() + site.output("stderr")
