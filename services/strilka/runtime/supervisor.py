"""Keeps each service's process running, and its log within bounds."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from strilka.runtime.lifeline import STOP_WITHIN_S, Orders, signal_when_orphaned, word_to_start

MOST_LOG_BYTES = 4 * 2**20
_FIRST_PAUSE_S = 0.2
_LONGEST_PAUSE_S = 5.0
_STEADY_S = 5.0


@dataclass(eq=False)
class Child:
    name: str
    command: Sequence[str]
    log: Path
    orders: Callable[[bool], Orders]
    """Is told whether this is the first launch."""
    logic_hash: Callable[[], str]
    """Is asked only by `tend`, which lets the service start."""
    launches: int = 0
    _process: subprocess.Popen[bytes] | None = None
    _briefed: int = 0
    _started_s: float = 0.0
    _due_s: float = 0.0
    _pause_s: float = _FIRST_PAUSE_S

    def tend(self, now_s: float) -> int | None:
        """Starts the service when that is due. Returns its exit status if it has just died."""
        if self._process is None:
            if now_s >= self._due_s:
                self.launch(now_s)
                self._brief()
            return None
        self._brief()
        self._trim_log()
        if (status := self._process.poll()) is not None:
            self._forget(self._process)
            self._back_off(now_s)
        return status

    def last_words(self) -> str:
        try:
            line = self.log.read_text(errors="replace").strip().rpartition("\n")[2]
        except OSError:
            return ""
        with contextlib.suppress(ValueError, KeyError, TypeError):
            return str(json.loads(line)["cause"])
        return line

    def ask_to_stop(self) -> None:
        if self._process:
            self._process.terminate()
            self._process.send_signal(signal.SIGCONT)

    def await_stop(self, deadline_s: float) -> None:
        if process := self._process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(max(0.0, deadline_s - time.monotonic()))
            process.kill()
            process.wait()
            self._forget(process)

    def launch(self, now_s: float) -> None:
        """The service makes ready, and then waits for the word to start that `tend` gives it."""
        self._started_s = now_s
        self.launches += 1
        try:
            with contextlib.ExitStack() as stack:
                log = subprocess.DEVNULL
                with contextlib.suppress(OSError):
                    log = stack.enter_context(self.log.open("ab")).fileno()
                self._process = subprocess.Popen(
                    self.command,
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    bufsize=0,
                    # Out of the reach of Ctrl-C, so that the services stop in our order.
                    process_group=0,
                    # A child that is stopped must run again to notice that we are gone.
                    preexec_fn=lambda: signal_when_orphaned(signal.SIGCONT),
                )
        except OSError:
            self._back_off(now_s)
        else:
            self._write(self.orders(self.launches == 1).encode())

    def _brief(self) -> None:
        if self._briefed < self.launches:
            self._briefed = self.launches
            self._write(word_to_start(self.logic_hash()))

    def _write(self, line: bytes) -> None:
        if self._process and self._process.stdin:
            with contextlib.suppress(BrokenPipeError):
                self._process.stdin.write(line)

    def _back_off(self, now_s: float) -> None:
        if now_s - self._started_s >= _STEADY_S:
            self._pause_s = _FIRST_PAUSE_S
        self._due_s = now_s + self._pause_s
        self._pause_s = min(2 * self._pause_s, _LONGEST_PAUSE_S)

    def _forget(self, process: subprocess.Popen[bytes]) -> None:
        if process.stdin:
            process.stdin.close()
        self._process = None

    def _trim_log(self) -> None:
        """The child appends to the file itself, so that its last words outlive us."""
        with contextlib.suppress(OSError):
            if self.log.stat().st_size > MOST_LOG_BYTES:
                try:
                    shutil.copyfile(self.log, self.log.with_suffix(".log.1"))
                finally:
                    os.truncate(self.log, 0)


def stop(children: Sequence[Child]) -> None:
    for child in children:
        child.ask_to_stop()
    deadline_s = time.monotonic() + STOP_WITHIN_S
    for child in children:
        child.await_stop(deadline_s)
