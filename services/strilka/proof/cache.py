"""Remembers which logic has been proved, so that a station starts at once the next time."""

import contextlib
import hashlib
import json
from functools import cache
from pathlib import Path

import strilka
from strilka.errors import InputError
from strilka.logic.circuit import Logic
from strilka.plan.model import Plan
from strilka.proof.line.verdict import Line
from strilka.routes.model import RouteTable
from strilka.textfile import read_bytes, write_whole

VERSION = 1
_LIMIT_BYTES = 2**20
_CODE = ("proof", "plan", "logic")
"""The packages whose code a proof depends on."""


class _Entry:
    """One file for one question and prover. One that differs at all counts for nothing."""

    def __init__(self, folder: Path, **question: str) -> None:
        facts = {"strilka": VERSION, "result": "proved", **question, "prover_hash": prover_hash()}
        self._content = (json.dumps(facts) + "\n").encode()
        self.path = folder / f"{hashlib.sha256(self._content).hexdigest()[:32]}.json"

    def is_there(self) -> bool:
        with contextlib.suppress(InputError, OSError):
            return self.path.is_file() and read_bytes(self.path, _LIMIT_BYTES) == self._content
        return False

    def keep(self) -> None:
        """A cache that cannot be written costs only time."""
        with contextlib.suppress(InputError, OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self.path, self._content)


class CachedProof(_Entry):
    def __init__(self, folder: Path, plan: Plan, table: RouteTable, logic: Logic) -> None:
        super().__init__(
            folder,
            logic_hash=logic.digest.hex(),
            plan_hash=plan.digest.hex(),
            table_hash=table.digest.hex(),
        )


class CachedLine(_Entry):
    """It serves every line whose ends have the same equations."""

    def __init__(self, folder: Path, line: Line) -> None:
        question = repr((line.shapes, line.in_one_station))
        super().__init__(folder, line_hash=hashlib.sha256(question.encode()).hexdigest())


@cache
def prover_hash() -> str:
    root = Path(strilka.__file__).parent
    digest = hashlib.sha256()
    for path in sorted(path for package in _CODE for path in (root / package).rglob("*.py")):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
