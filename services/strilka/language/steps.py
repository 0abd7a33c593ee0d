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
    """Empty for calling-on along the route that is set, or else as the points lie."""
    via: Mapping[PointId, Position]
    verb: wire.Verb


@dataclass(frozen=True)
class Order:
    """Any other command to the interlocking."""

    verb: wire.Verb
    objects: tuple[str, ...] = ()
    where: tuple[str, str] = ("", "")
    """The kind and name of an object of the station that it is for."""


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
    """`signal`, `point`, `section`, `train`, `cab`, `code`, `line`, `lamps` or `distance`."""
    name: str
    state: str
    toward: str = ""


Step = SetRoute | Order | Instruct | Wait | ExpectVerdict | Expect
