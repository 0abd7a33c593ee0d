"""A real `strilka up`, on a temporary data folder and free ports."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

from strilka.errors import InputError
from strilka.runtime.folder import DataFolder
from strilka.runtime.lifeline import STOP_WITHIN_S, signal_when_orphaned
from strilka.runtime.owner import Owner
from strilka.runtime.status import read_status

T = TypeVar("T")

_READY_WITHIN_S = 600.0
"""A large station's first start includes its proof."""


class LiveError(Exception):
    """The station did not start, or a condition did not come to hold."""


def until(condition: Callable[[], T | None], within_s: float = 60.0, what: str = "") -> T:
    """Waits for a condition to give something true, and returns that."""
    deadline_s = time.monotonic() + within_s
    while not (found := condition()):
        if time.monotonic() > deadline_s:
            raise LiveError(f"Waited {within_s:g} s in vain for {what or 'a condition'}.")
        time.sleep(0.05)
    return found


class LiveSystem:
    """Entering starts it and waits until it is ready. What `up` refuses raises `InputError`."""

    process: subprocess.Popen[bytes]
    data: Path
    url: str
    _proofs: ClassVar[dict[str, bytes]] = {}
    """Handed on from each data folder to the next, so that a run of scenarios proves once."""

    def __init__(
        self,
        plan_path: Path | str | None,
        *,
        broker: str | None = None,
        speed: float = 1.0,
        table: Path | None = None,
        unproved: bool = False,
        telemetry: Path | None = None,
    ) -> None:
        self._options = [f"--speed={speed}", "--port=0"]
        self._options += [f"--table={table}"] if table else []
        self._options += ["--unproved"] if unproved else []
        self._options += [f"--telemetry={telemetry}"] if telemetry else []
        self._options += ["--", str(plan_path)] if plan_path else []
        self._environment = {**os.environ, "STRILKA_BROKER": broker or ""}

    def __enter__(self) -> Self:
        self._scratch = tempfile.TemporaryDirectory(prefix="strilka-")
        self._output = Path(self._scratch.name) / "output"
        self.data = Path(self._scratch.name) / "data"
        folder = DataFolder(self.data)
        self._owner = Owner(folder)
        folder.create()
        for name, proof in self._proofs.items():
            (folder.proofs / name).write_bytes(proof)
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        self._proofs.update({path.name: path.read_bytes() for path in folder.proofs.iterdir()})
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.stop()
        finally:
            self._scratch.cleanup()

    def start(self) -> None:
        """Also starts it again, on the same data, after `stop`."""
        command = [sys.executable, "-P", "-m", "strilka", "up", f"--data={self.data}"]
        with self._output.open("wb") as output:
            self.process = subprocess.Popen(
                command + self._options,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=self._environment,
                # If we are killed, the station must not run on.
                preexec_fn=lambda: signal_when_orphaned(signal.SIGTERM),
            )
        until(self._has_spoken, _READY_WITHIN_S, "the station to start")
        until(lambda: self.status()["ready"], what=f"all to be healthy. {self.output()}")
        self.url = self.status()["url"]

    def stop(self) -> None:
        """Stops it as Ctrl-C does, and leaves the data folder to be looked at."""
        self.process.terminate()
        try:
            self.process.wait(3 * STOP_WITHIN_S)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def do(self, line: str) -> dict[str, Any]:
        """The outcome, as JSON. A bad line raises `InputError`."""
        return self._owner.do(line)

    def state(self) -> dict[str, Any]:
        return self._owner.state()

    def status(self) -> dict[str, Any]:
        return read_status(DataFolder(self.data))

    def service(self, name: str) -> dict[str, Any]:
        """One entry of the status: its `pid`, whether it is `healthy`, and its `metrics` URL."""
        services: list[dict[str, Any]] = self.status()["services"]
        return next(each for each in services if each["name"] == name)

    def output(self) -> str:
        """All that `up` has printed."""
        return self._output.read_text(errors="replace")

    def _has_spoken(self) -> bool:
        if (status := self.process.poll()) == 2:
            raise InputError.of(self.output().strip())
        if status is not None:
            raise LiveError(self.output().strip())
        return "/signin?" in self.output()
