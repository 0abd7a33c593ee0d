import json
import sys
from itertools import pairwise

import pytest

from strilka.runtime.lifeline import Orders
from strilka.runtime.supervisor import MOST_LOG_BYTES, Child, stop
from strilka_hil.live import until

pytestmark = pytest.mark.live


def child_of(code, tmp_path):
    def orders(first):
        return Orders("mqtt://127.0.0.1", known_empty=first)

    return Child("one", [sys.executable, "-uSc", code], tmp_path / "one.log", orders, lambda: "ab")


def test_restarts_back_off_and_only_the_first_launch_is_told_that_it_is_first(tmp_path):
    """SY-3."""
    child, starts_s = child_of("print(input()); raise SystemExit(3)", tmp_path), []
    for step in range(2000):
        child.tend(now_s := step / 100)
        if child.launches > len(starts_s):
            starts_s.append(now_s)
            assert until(lambda now_s=now_s: child.tend(now_s)) == 3
    pauses_s = [round(later - earlier, 1) for earlier, later in pairwise(starts_s)]
    assert pauses_s == [0.2, 0.4, 0.8, 1.6, 3.2, 5, 5]
    told = [json.loads(line)["known_empty"] for line in child.log.read_text().splitlines()]
    assert told == [True] + [False] * 7


def test_a_child_has_its_orders_at_once_and_the_word_to_start_only_when_tended(tmp_path):
    child = child_of("import sys; print(sys.stdin.read())", tmp_path)
    for tended in (False, True):
        child.launch(0)
        if tended:
            child.tend(0)
        child._process.stdin.close()
        child._process.wait(60)
        told = [json.loads(line) for line in child.log.read_text().splitlines() if line]
        assert [each.get("logic_hash") for each in told] == ([None, "ab"] if tended else [None])
        child.log.unlink()


def test_a_log_is_turned_over_when_it_is_full(tmp_path):
    child = child_of(f"print('x' * {MOST_LOG_BYTES}); input(); input(); input()", tmp_path)
    older = tmp_path / "one.log.1"
    until(lambda: child.tend(0) or older.exists())
    stop([child])
    assert (child.log.stat().st_size, older.stat().st_size) == (0, MOST_LOG_BYTES + 1)


def test_a_child_that_will_not_stop_is_killed(tmp_path):
    code = (
        "import os, signal; signal.signal(15, signal.SIG_IGN); print(os.getpid()); signal.pause()"
    )
    child = child_of(code, tmp_path)
    until(lambda: child.tend(0) or child.last_words())
    process = child._process
    child.ask_to_stop()
    child.await_stop(0)
    assert process.returncode == -9
