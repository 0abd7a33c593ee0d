"""Runs the logic in time: an evaluator for the relays, and a clock for the timers."""

from collections.abc import Mapping
from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.logic.evaluators import Evaluator

_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")
_FROM_DIGITS = bytes.maketrans(b"01", b"\0\1")


class Moment(NamedTuple):
    """The logic at the end of a cycle."""

    time_ms: int
    relays: bytes
    """One byte for each relay."""
    timers: Mapping[int, int]
    """When each running timer is due, by its place in the logic's list."""


def pack(relays: bytes) -> bytes:
    """One bit for each relay, the first in the highest."""
    padded = relays.ljust(-(-len(relays) // 8) * 8, b"\0")
    return int(padded.translate(_TO_DIGITS), 2).to_bytes(len(padded) // 8)


def unpack(packed: bytes, count: int) -> bytes:
    digits = format(int.from_bytes(packed), f"0{len(packed) * 8}b").encode()
    return digits.translate(_FROM_DIGITS)[:count].ljust(count, b"\0")


class Machine:
    def __init__(self, logic: Logic, evaluator: Evaluator) -> None:
        self.logic = logic
        self.evaluator = evaluator
        self.cold = Moment(0, bytes(len(logic.relays)), {})
        self._coils = [(timer.coil.index, timer.duration_ms) for timer in logic.timers]
        memory = bytearray(len(logic.relays))
        for relay in logic.latches:
            memory[relay.index] = 1
        self._memory = int.from_bytes(memory)
        self._last = (b"", b"", b"")

    def step(self, before: Moment, given: bytes, elapsed_ms: int, afresh: bool = False) -> Moment:
        """One cycle. One that repeats the last is not evaluated again, unless `afresh`."""
        time_ms, timers = before.time_ms + elapsed_ms, dict(before.timers)
        if expired := [timer for timer, due_ms in timers.items() if due_ms <= time_ms]:
            pulsed = bytearray(given)
            for timer in expired:
                pulsed[self.logic.timers[timer].expired.index] = 1
                del timers[timer]
            given = bytes(pulsed)
        was = before.relays
        if afresh or self._last[0] != was or self._last[1] != given:
            self._last = (was, given, self.evaluator.step(was, given))
        now = self._last[2]
        if now != was:
            for timer, (coil, duration_ms) in enumerate(self._coils):
                if now[coil] != was[coil]:
                    if now[coil]:
                        timers[timer] = time_ms + duration_ms
                    else:
                        timers.pop(timer, None)
        return Moment(time_ms, now, timers)

    def is_settled(self, before: bytes, now: bytes) -> bool:
        """Whether a further cycle with the same inputs would leave the memory as it is."""
        return before == now or not (int.from_bytes(before) ^ int.from_bytes(now)) & self._memory
