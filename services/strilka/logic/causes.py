"""Why a command was refused, as data. It is put into words only at the edge."""

from enum import StrEnum
from typing import NamedTuple


class CauseKind(StrEnum):
    HOSTILE = "hostile"
    """A section or a point is held by the route in `detail`."""
    OCCUPIED = "occupied"
    """A section is occupied or, with the `detail` "recently", has not been clear long enough."""
    UNDETECTED = "undetected"
    MOVING = "moving"
    BLOCKED = "blocked"
    LOCKED = "locked"
    """A point is locked in the position in `detail`, or a section since a cold start."""
    NO_ROUTE = "no-route"
    """There is no such route, or none is set from this signal."""
    DIRECTION = "direction"
    """The line that begins at this section is set the other way, and cannot be turned."""
    RELEASING = "releasing"
    """A section's artificial release is under way."""
    LAMP = "lamp"
    """A signal lacks a lamp that it needs in order to open."""
    NO_CONTROL = "no-control"
    """The object controller is not in control of the field."""
    NOT_LOCKED = "not-locked"
    NOT_PREPARED = "not-prepared"
    """No responsible command of this operator waits for its second step."""
    TOO_SOON = "too-soon"
    UNKNOWN = "unknown"
    """The command names nothing that this station has."""


class Cause(NamedTuple):
    kind: CauseKind
    object_kind: str = ""
    """`section`, `point`, `signal` or `route`; empty for the station as a whole."""
    object: str = ""
    detail: str = ""
