"""Ties a child's life to that of `strilka up`, however that ends.

The child's standard input is a pipe. It brings the orders for this one launch, which thus stay out
of every process list, and later the word to start. Its end means that the parent is gone.
"""

import json
import os
import signal
import sys
import threading
import time
from dataclasses import asdict, dataclass

STOP_WITHIN_S = 6.0
"""Time enough for the black box to seal its segment."""

_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Orders:
    broker_url: str
    known_empty: bool = False
    link_token: str = ""

    def encode(self) -> bytes:
        return json.dumps(asdict(self)).encode() + b"\n"


def signal_when_orphaned(number: signal.Signals) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(number), 0, 0, 0)


def take_orders() -> Orders:
    """What a service needs to make ready. They are no leave to start."""
    return Orders(**json.loads(_line()))


def word_to_start(logic_hash: str) -> bytes:
    return json.dumps({"logic_hash": logic_hash}).encode() + b"\n"


def await_start() -> str:
    """The hash of each logic that `up` let through. A service that built any other must stop."""
    logic_hash: str = json.loads(_line())["logic_hash"]
    threading.Thread(target=_stop_with_parent, name="lifeline", daemon=True).start()
    return logic_hash


def _line() -> bytes:
    return sys.stdin.buffer.readline() or sys.exit(0)


def _stop_with_parent() -> None:
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(STOP_WITHIN_S)
    os._exit(1)
