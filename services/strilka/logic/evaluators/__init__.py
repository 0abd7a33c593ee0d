"""Three ways of evaluating the same equations, one for each channel.

They differ so that a fault in one evaluator, or in one channel's memory, is unlikely to give the
same wrong answer in another. They share the equations: a wrong one is for the proof to find.
"""

from collections.abc import Callable
from typing import Protocol

from strilka.logic.circuit import Logic
from strilka.logic.evaluators.compiled import Compiled
from strilka.logic.evaluators.dual import Dual
from strilka.logic.evaluators.events import EventDriven


class Evaluator(Protocol):
    def step(self, before: bytes, inputs: bytes) -> bytes:
        """One cycle. Each relay is one byte, 0 or 1, and the inputs are the first relays."""


EVALUATORS: tuple[Callable[[Logic], Evaluator], ...] = (Compiled, Dual, EventDriven)
