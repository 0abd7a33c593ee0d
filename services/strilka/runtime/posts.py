"""Who is running on a data folder.

Each process holds a lock on a file of its own, and writes in it where it can be reached. The
kernel drops the lock when the process dies, so that what a dead one wrote is never believed.
"""

import contextlib
import fcntl
import json
import os
import time
from typing import Any

from strilka.runtime.folder import VERSION, DataFolder

UP = "up"
BROKER = "broker"
WORKSTATION = "workstation"
ONBOARD = "onboard"

_PATIENCE_S = 0.3
"""Whoever looks at a post holds its lock for a moment."""


class Post:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    @classmethod
    def take(cls, folder: DataFolder, name: str) -> "Post | None":
        """Holds the post until `close`, or the end of the process. None if another has it."""
        with folder.writing():
            descriptor = os.open(folder.post(name), os.O_RDWR | os.O_CREAT, 0o600)
        deadline_s = time.monotonic() + _PATIENCE_S
        while not _lock(descriptor, fcntl.LOCK_EX):
            if time.monotonic() > deadline_s:
                os.close(descriptor)
                return None
            time.sleep(0.01)
        post = cls(descriptor)
        post.tell()
        return post

    def tell(self, **facts: object) -> None:
        """Writes in place, which a full disk still allows."""
        data = json.dumps({"version": VERSION, "pid": os.getpid(), **facts}).encode()
        with contextlib.suppress(OSError):
            os.pwrite(self._descriptor, data.ljust(os.fstat(self._descriptor).st_size), 0)

    def close(self) -> None:
        os.close(self._descriptor)


def holder(folder: DataFolder, name: str) -> dict[str, Any] | None:
    """What the process at a post has told of itself, or None if there is none."""
    try:
        with folder.post(name).open("rb") as file:
            if _lock(file.fileno(), fcntl.LOCK_SH):
                return None
            facts = json.loads(file.read(2**16))
    except OSError:
        return None
    except ValueError:
        return {}
    return facts if isinstance(facts, dict) else {}


def _lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
