"""The counters of responsible commands, kept on disk so that they outlive a cold start (DC-4)."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from strilka import wire
from strilka.errors import InputError

VERSION = 1


class Counters:
    """Counts by verb, in memory alone."""

    def __init__(self) -> None:
        self.counts: dict[int, int] = {}

    def raise_to(self, counts: Mapping[int, int]) -> None:
        """Counters never go down. May raise OSError, but has the new counts even then."""
        higher = {verb: count for verb, count in counts.items() if count > self.counts.get(verb, 0)}
        if higher:
            self.counts |= higher
            self._store()

    def _store(self) -> None:
        pass


class CounterFile(Counters):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        try:
            stored = json.loads(path.read_bytes())
            if stored["version"] != VERSION:
                raise ValueError(f"it is of version {stored['version']}, not {VERSION}")
            self.counts = {wire.Verb.Value(verb): int(n) for verb, n in stored["counts"].items()}
        except FileNotFoundError:
            pass
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            message = (
                f"cannot be read ({error}). Remove it, and the other channels will restore it."
            )
            raise InputError.of(message, path) from None

    def _store(self) -> None:
        counts = {wire.Verb.Name(verb): count for verb, count in self.counts.items()}
        self._path.parent.mkdir(parents=True, exist_ok=True)
        draft = self._path.with_suffix(".new")
        with draft.open("w") as file:
            json.dump({"version": VERSION, "counts": counts}, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._path)


def to_wire(counts: Mapping[int, int]) -> list[wire.Counter]:
    return [wire.Counter(verb=wire.Verb.Name(verb), count=n) for verb, n in sorted(counts.items())]
