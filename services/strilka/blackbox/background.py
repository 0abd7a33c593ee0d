"""Keeps a slow disk away from the loop that listens to the broker."""

import queue
import threading
import time

from strilka.blackbox.box import Batch, Storage
from strilka.blackbox.marks import Marks

_MOST_WAITING = 32
_SLOW_S = 3.0
_CLOSE_WITHIN_S = 4.0


class Background:
    """Storage that hands each batch to another in a thread, through a bounded queue."""

    def __init__(self, storage: Storage, slow_s: float = _SLOW_S) -> None:
        self._storage = storage
        self._slow_s = slow_s
        self._queue: queue.SimpleQueue[Batch | None] = queue.SimpleQueue()
        self._busy_since_s: float | None = None
        self._thread = threading.Thread(target=self._work, name="blackbox", daemon=True)
        self._thread.start()

    def trouble(self) -> str:
        since_s = self._busy_since_s
        if since_s is not None and time.monotonic() - since_s > self._slow_s:
            return "the disk is too slow"
        return self._storage.trouble()

    def marks(self) -> Marks:
        return self._storage.marks()

    def write(self, batch: Batch) -> bool:
        if not self._thread.is_alive():
            raise RuntimeError("the black box's writer has died")
        if room := self._queue.qsize() < _MOST_WAITING:
            self._queue.put(batch)
        return room

    def close(self) -> None:
        self._queue.put(None)
        self._thread.join(_CLOSE_WITHIN_S)

    def _work(self) -> None:
        while (batch := self._queue.get()) is not None:
            self._busy_since_s = time.monotonic()
            self._storage.write(batch)
            self._busy_since_s = None
        self._storage.close()
