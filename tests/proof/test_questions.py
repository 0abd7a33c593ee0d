"""Worker processes save time, and change no answer whatever becomes of them."""

import os
import random
import signal
from itertools import product

import pytest

from faulty_tables import with_routes, without
from strilka.logic.build import build_logic
from strilka.proof import questions
from strilka.proof.crew import Crew
from strilka.proof.prover import prove
from strilka.proof.questions import Question, doubts
from strilka.proof.solver import Deadline, OutOfTimeError, Solver
from strilka.proof.step import Step
from support import site_of

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="workers need fork")

SOURCES = range(2, 7)


@pytest.fixture(autouse=True)
def workers(monkeypatch):
    """The ids of the processes that are started. None may be left at the end."""
    started, fork = [], os.fork

    def counted():
        started.append(fork())
        return started[-1]

    monkeypatch.setattr(os, "fork", counted)
    monkeypatch.setattr(questions, "cores", lambda: 3)
    monkeypatch.setattr(questions, "WORTH_SHARING", 0)
    yield started
    for process in started:
        with pytest.raises(ChildProcessError):
            os.waitpid(process, os.WNOHANG)


def puzzle(seed):
    """Random gates and questions, with the doubts that a truth table gives."""
    chance, gates = random.Random(seed), {}

    def literals(below, count):
        return [chance.randrange(2, below) * chance.choice((1, -1)) for _ in range(count)]

    for gate in range(SOURCES.stop, 30):
        gates[gate] = literals(gate, chance.randint(2, 3))
    rows = []
    for signs in product((1, -1), repeat=len(SOURCES)):
        rows.append(row := {sign * each for sign, each in zip(signs, SOURCES, strict=True)})
        for gate, joined in gates.items():
            row.add(gate if row.issuperset(joined) else -gate)
    asked, expected = [], []
    for _ in range(120):
        when, then = literals(30, chance.randint(0, 2)), literals(30, 6)
        lost = {each for each in then for row in rows if row.issuperset(when) and each not in row}
        if chance.random() < 0.9:
            then, lost = [each for each in then if each not in lost], set()
        asked += [Question(when, then, is_lemma=True)] * 2
        expected += [lost] * 2
    return gates, asked, expected


def answers(gates, asked):
    with Solver(deadline := Deadline(600), many_easy_questions=True) as solver:
        return list(doubts(Step(solver, gates), asked, deadline))


@pytest.mark.parametrize("seed", range(4))
def test_the_answers_are_those_of_a_truth_table(seed, monkeypatch, workers):
    """Each comes twice, so a worker that took a false lemma on trust says yes to the second."""
    monkeypatch.setattr(questions, "_TURN", 1)
    monkeypatch.setattr(questions, "_CALM", 5)
    gates, asked, expected = puzzle(seed)
    assert answers(gates, asked) == expected
    assert len(workers) > 2


@pytest.mark.parametrize("end", ["killed", "raises", "never starts"])
def test_the_questions_of_a_lost_worker_are_still_asked(end, monkeypatch):
    def fail(*_):
        if end == "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        raise OSError

    monkeypatch.setattr(*((os, "fork") if end == "never starts" else (questions, "_share")), fail)
    gates, asked, expected = puzzle(0)
    assert answers(gates, asked) == expected


def test_what_a_worker_has_shown_is_not_asked_again(monkeypatch):
    asked_here, doubtful = [], Step.doubtful
    monkeypatch.setattr(Step, "doubtful", lambda *given: asked_here.append(1) or doubtful(*given))
    assert answers({4: (2, 3)}, [Question([4], [2], is_lemma=False)] * 96) == [set()] * 96
    assert len(asked_here) == 32


def test_a_silent_worker_does_not_outlast_the_time_limit():
    with Crew(Deadline(0)) as crew:
        crew.hire(1, lambda number: [signal.pause()])
        with pytest.raises(OutOfTimeError):
            crew.says_yes(1)


def test_ctrl_c_leaves_no_worker_behind(workers):
    def interrupt(doing, done, total):
        if done == 100:
            raise KeyboardInterrupt

    site = site_of("lisova")
    with pytest.raises(KeyboardInterrupt):
        prove(site.plan, site.table, build_logic(site.plan, site.table), progress=interrupt)
    assert len(workers) == 2


def test_workers_prove_a_safe_table_and_refute_an_unsafe_one():
    """RT-7."""
    site = site_of("lisova")
    unsafe = with_routes(site.table, without(site.table.by_id["Ч-4П"], "6СП"))
    results = [prove(site.plan, t, build_logic(site.plan, t)).result for t in (site.table, unsafe)]
    assert results == ["proved", "refuted"]
