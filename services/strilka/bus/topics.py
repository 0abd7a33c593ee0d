"""The topic registry: who may say what, and to whom."""

from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    """The kind of a service, which is the name of its package."""

    INTERLOCKING = "interlocking"
    OBJECT_CONTROLLER = "object_controller"
    TRACK_CIRCUIT = "track_circuit"
    WORKSTATION = "workstation"
    BLACKBOX = "blackbox"
    SIMULATOR = "simulator"
    ONBOARD = "onboard"
    BLOCK_CENTRE = "block_centre"
    NEIGHBOUR = "neighbour"
    """No service of its own: an object controller, towards that of the next station."""


@dataclass(frozen=True, eq=False)
class Topic:
    path: str
    body: str
    """The field of `Letter` that it carries."""
    senders: tuple[Role, ...]
    receivers: tuple[Role, ...]
    """Besides the black box, which hears every topic that is recorded."""
    recorded: bool = True

    def address(self, station: str, sender: str) -> str:
        return f"strilka/v1/{station}/{self.path}/{sender}"

    def heard_by(self, role: Role) -> bool:
        return role in self.receivers or (self.recorded and role is Role.BLACKBOX)


_CHANNELS = (Role.INTERLOCKING,)
_CONTROLLERS = (Role.OBJECT_CONTROLLER,)
_DETECTION = (Role.TRACK_CIRCUIT,)
_DESKS = (Role.WORKSTATION,)
_SIMULATOR = (Role.SIMULATOR,)
_UNITS = (Role.ONBOARD,)
_CENTRE = (Role.BLOCK_CENTRE,)

RAILS = Topic("device/rails", "rails_report", _SIMULATOR, _DETECTION)
FEEDS = Topic("device/feeds", "feed_report", _SIMULATOR, _DETECTION, recorded=False)
FEEDBACK = Topic("device/feedback", "device_report", _SIMULATOR, _CONTROLLERS)
DRIVE = Topic("device/drive", "device_command", _CONTROLLERS, _SIMULATOR)
# A driver hears the track reports only so that it can echo the clock of their sender.
TRACK = Topic("track", "track_report", _DETECTION, _CHANNELS + _SIMULATOR + _CENTRE)
READINGS = Topic("readings", "track_readings", _DETECTION, _DESKS, recorded=False)
FIELD = Topic("field", "controller_report", _CONTROLLERS, _CHANNELS + _DESKS + _CENTRE)
# Those that obey no command hear them only to echo the workstation's clock.
COMMAND = Topic("command", "command", _DESKS, _CHANNELS + _CONTROLLERS + _DETECTION + _UNITS)
RESULT = Topic("result", "result", _CHANNELS, _CHANNELS + _CONTROLLERS + _DETECTION + _DESKS)
HANDOVER = Topic("handover", "handover", _CHANNELS, _CHANNELS)
RECORDER = Topic("recorder", "recorder_report", (Role.BLACKBOX,), _DESKS)
INSTRUCTION = Topic("simulator/instruction", "instruction", _DESKS, _SIMULATOR)
SIMULATION = Topic("simulator/state", "simulator_state", _SIMULATOR, _DESKS, recorded=False)
LINE = Topic("line", "line_report", (Role.NEIGHBOUR,), (Role.NEIGHBOUR,), recorded=False)
LOCOMOTIVES = Topic("device/locomotives", "locomotive_report", _SIMULATOR, _UNITS)
CABS = Topic("device/cabs", "cab_command", _UNITS, _SIMULATOR + _DESKS)
POSITIONS = Topic("radio/positions", "position_reports", _UNITS, _CENTRE)
AUTHORITIES = Topic("radio/authorities", "authorities", _CENTRE, _UNITS)
# Track circuits hear these only to echo the block centre's clock.
ESCORTS = Topic("escorts", "escorts", _CENTRE, _CONTROLLERS + _DETECTION)
TELEMETRY = Topic("telemetry", "telemetry_reports", _UNITS, _DESKS)

TOPICS = (
    RAILS, FEEDBACK, DRIVE, TRACK, FIELD, COMMAND, RESULT, HANDOVER, RECORDER, INSTRUCTION,
    SIMULATION, LINE, FEEDS, READINGS, LOCOMOTIVES, CABS, POSITIONS, AUTHORITIES, ESCORTS,
    TELEMETRY,
)  # fmt: skip


def station_of(address: str) -> str:
    return address.removeprefix("strilka/v1/").partition("/")[0]
