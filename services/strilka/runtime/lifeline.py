"""Ties a child's life to that of `strilka up`, however that ends.

The child's standard input is a pipe. It brings the orders for this one launch, which thus stay out
of every process list, and its end means that the parent is gone.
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
    logic_hash: str = ""
    """Of each station's logic that `up` let through. A service that builds any other must stop."""
    known_empty: bool = False
    link_token: str = ""

    def encode(self) -> bytes:
        return json.dumps(asdict(self)).encode() + b"\n"


def signal_when_orphaned(number: signal.Signals) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(number), 0, 0, 0)


def take_orders() -> Orders:
    line = sys.stdin.buffer.readline()
    if not line:
        sys.exit(0)
    threading.Thread(target=_stop_with_parent, name="lifeline", daemon=True).start()
    return Orders(**json.loads(line))


def _stop_with_parent() -> None:
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(STOP_WITHIN_S)
    os._exit(1)
