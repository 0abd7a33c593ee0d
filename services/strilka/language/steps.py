"""What a line can mean. Names in a step are spelt as in the plan."""

from collections.abc import Mapping
from dataclasses import dataclass

from strilka import wire
from strilka.plan.model import PointId, Position, SignalId
from strilka.routes.model import RouteKind


@dataclass(frozen=True)
class SetRoute:
    kind: RouteKind
    signal: SignalId
    to: str
    via: Mapping[PointId, Position]
    keep_closed: bool


@dataclass(frozen=True)
class Order:
    """Any other command to the interlocking."""

    verb: wire.Verb
    objects: tuple[str, ...] = ()


@dataclass(frozen=True)
class Instruct:
    """Something for the simulator to do."""

    instruction: wire.Instruction


@dataclass(frozen=True)
class Wait:
    seconds: float


@dataclass(frozen=True)
class ExpectVerdict:
    accepted: bool
    cause: str = ""
    object: str = ""


@dataclass(frozen=True)
class Expect:
    kind: str
    """`signal`, `point`, `section` or `train`."""
    name: str
    state: str


Step = SetRoute | Order | Instruct | Wait | ExpectVerdict | Expect
