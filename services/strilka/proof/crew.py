"""Worker processes, each of which answers its share of one list of questions."""

import contextlib
import os
import selectors
import signal
import threading
from collections.abc import Callable, Iterable
from typing import NoReturn

from strilka.proof.solver import Deadline

MOST_PROCESSES = 4
"""Each has a solver of its own, and more would cost more memory than they save time."""
_YES = b"y"
_LOOK_S = 0.2


def cores() -> int:
    """How many processes can work at once. A program with threads cannot be forked safely."""
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return 1
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, MOST_PROCESSES)


class Crew:
    """Workers are numbered from 1. One that dies, or could not be started, just never says yes."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._workers: dict[int, tuple[int, int]] = {}
        """Each one's process and the pipe from it."""

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()

    def hire(self, count: int, answers: Callable[[int], Iterable[bool]]) -> None:
        """Each runs `answers` with its number, on a copy of this process, up to its first no."""
        with contextlib.suppress(OSError):
            for number in range(1, count + 1):
                self._start(number, answers)

    def says_yes(self, number: int) -> bool:
        """Waits for a worker's next answer."""
        if number not in self._workers:
            return False
        _, pipe = self._workers[number]
        with selectors.PollSelector() as selector:
            selector.register(pipe, selectors.EVENT_READ)
            while not selector.select(_LOOK_S):
                self._deadline.check()
        return os.read(pipe, 1) == _YES

    def dismiss(self) -> None:
        while self._workers:
            _, (process, pipe) = self._workers.popitem()
            os.close(pipe)
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)

    def _start(self, number: int, answers: Callable[[int], Iterable[bool]]) -> None:
        ours, theirs = os.pipe()
        # Ctrl-C is held back until the worker is on our list, and the worker never hears it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            if not (process := os.fork()):
                self._work(ours, theirs, lambda: answers(number))
            self._workers[number] = process, ours
        except OSError:
            os.close(ours)
            raise
        finally:
            os.close(theirs)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _work(self, unused: int, pipe: int, answers: Callable[[], Iterable[bool]]) -> NoReturn:
        """If the parent is gone, the next write fails and ends it."""
        try:
            for each in (unused, *(other for _, other in self._workers.values())):
                os.close(each)
            for answer in answers():
                if not answer:
                    break
                os.write(pipe, _YES)
        finally:
            os._exit(0)
