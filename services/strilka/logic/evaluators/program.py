"""Turns generated statements into functions. They hold numbers only, never a name from a plan."""

from collections.abc import Callable, Sequence
from typing import Any

Part = Callable[[list[int], bytes], None]

_PART_SIZE = 300
"""Python's compiler needs far more memory for one huge function than for many small ones."""


def compile_statements(statements: Sequence[str]) -> list[Part]:
    """Each statement reads and writes `v`, this cycle's relays, and reads `w`, the last one's."""
    parts = []
    for start in range(0, len(statements), _PART_SIZE):
        body = "\n ".join(statements[start : start + _PART_SIZE])
        scope: dict[str, Any] = {"__builtins__": {}}
        exec(f"def part(v, w):\n {body}", scope)
        parts.append(scope["part"])
    return parts
