from strilka.wire.v1 import device_pb2 as _device_pb2
from strilka.wire.v1 import moving_block_pb2 as _moving_block_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Occupancy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OCCUPANCY_UNSPECIFIED: _ClassVar[Occupancy]
    OCCUPANCY_OCCUPIED: _ClassVar[Occupancy]
    OCCUPANCY_CLEAR: _ClassVar[Occupancy]

class Location(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LOCATION_UNSPECIFIED: _ClassVar[Location]
    LOCATION_FOUND: _ClassVar[Location]
    LOCATION_BEYOND_REACH: _ClassVar[Location]
    LOCATION_UNCLEAR: _ClassVar[Location]
    LOCATION_UNLEARNT: _ClassVar[Location]

class FieldFaultKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FIELD_FAULT_KIND_UNSPECIFIED: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_OVERLOAD: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_EARTH_LEAKAGE: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_MOTOR_READBACK: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_SIGNAL_READBACK: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_CHANNELS_DIFFER: _ClassVar[FieldFaultKind]
    FIELD_FAULT_KIND_FILAMENT: _ClassVar[FieldFaultKind]

class Verb(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    VERB_UNSPECIFIED: _ClassVar[Verb]
    VERB_ROUTE: _ClassVar[Verb]
    VERB_LOCK: _ClassVar[Verb]
    VERB_CANCEL: _ClassVar[Verb]
    VERB_OPEN: _ClassVar[Verb]
    VERB_THROW_PLUS: _ClassVar[Verb]
    VERB_THROW_MINUS: _ClassVar[Verb]
    VERB_BLOCK_POINT: _ClassVar[Verb]
    VERB_UNBLOCK_POINT: _ClassVar[Verb]
    VERB_ACKNOWLEDGE_POINT: _ClassVar[Verb]
    VERB_RELEASE: _ClassVar[Verb]
    VERB_CONFIRM: _ClassVar[Verb]
    VERB_BLOCK_SIGNAL: _ClassVar[Verb]
    VERB_UNBLOCK_SIGNAL: _ClassVar[Verb]
    VERB_BLOCK_SECTION: _ClassVar[Verb]
    VERB_UNBLOCK_SECTION: _ClassVar[Verb]
    VERB_FENCE: _ClassVar[Verb]
    VERB_UNFENCE: _ClassVar[Verb]
    VERB_GIVE_LOCAL: _ClassVar[Verb]
    VERB_TAKE_BACK: _ClassVar[Verb]
    VERB_LOCAL_PLUS: _ClassVar[Verb]
    VERB_LOCAL_MINUS: _ClassVar[Verb]
    VERB_DAY: _ClassVar[Verb]
    VERB_NIGHT: _ClassVar[Verb]
    VERB_BLACKOUT: _ClassVar[Verb]
    VERB_TURN: _ClassVar[Verb]
    VERB_CONSENT: _ClassVar[Verb]
    VERB_ARRIVAL: _ClassVar[Verb]
    VERB_AUXILIARY_THROW: _ClassVar[Verb]
    VERB_CALLING_ON: _ClassVar[Verb]
    VERB_AUXILIARY_TURN: _ClassVar[Verb]
    VERB_ARTIFICIAL_ARRIVAL: _ClassVar[Verb]
    VERB_AXLE_RESET: _ClassVar[Verb]
    VERB_DUMMY: _ClassVar[Verb]

class Aspect(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ASPECT_UNSPECIFIED: _ClassVar[Aspect]
    ASPECT_WHITE: _ClassVar[Aspect]
    ASPECT_TWO_YELLOWS: _ClassVar[Aspect]
    ASPECT_TWO_YELLOWS_FLASHING: _ClassVar[Aspect]
    ASPECT_YELLOW: _ClassVar[Aspect]
    ASPECT_FLASHING_YELLOW: _ClassVar[Aspect]
    ASPECT_YELLOW_GREEN: _ClassVar[Aspect]
    ASPECT_GREEN: _ClassVar[Aspect]
    ASPECT_CALLING_ON: _ClassVar[Aspect]

class Objection(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OBJECTION_UNSPECIFIED: _ClassVar[Objection]
    OBJECTION_BEHIND: _ClassVar[Objection]
    OBJECTION_SILENT: _ClassVar[Objection]
    OBJECTION_FALSE_INPUTS: _ClassVar[Objection]
    OBJECTION_FALSE_TIME: _ClassVar[Objection]
    OBJECTION_WRONG_RESULT: _ClassVar[Objection]
OCCUPANCY_UNSPECIFIED: Occupancy
OCCUPANCY_OCCUPIED: Occupancy
OCCUPANCY_CLEAR: Occupancy
LOCATION_UNSPECIFIED: Location
LOCATION_FOUND: Location
LOCATION_BEYOND_REACH: Location
LOCATION_UNCLEAR: Location
LOCATION_UNLEARNT: Location
FIELD_FAULT_KIND_UNSPECIFIED: FieldFaultKind
FIELD_FAULT_KIND_OVERLOAD: FieldFaultKind
FIELD_FAULT_KIND_EARTH_LEAKAGE: FieldFaultKind
FIELD_FAULT_KIND_MOTOR_READBACK: FieldFaultKind
FIELD_FAULT_KIND_SIGNAL_READBACK: FieldFaultKind
FIELD_FAULT_KIND_CHANNELS_DIFFER: FieldFaultKind
FIELD_FAULT_KIND_FILAMENT: FieldFaultKind
VERB_UNSPECIFIED: Verb
VERB_ROUTE: Verb
VERB_LOCK: Verb
VERB_CANCEL: Verb
VERB_OPEN: Verb
VERB_THROW_PLUS: Verb
VERB_THROW_MINUS: Verb
VERB_BLOCK_POINT: Verb
VERB_UNBLOCK_POINT: Verb
VERB_ACKNOWLEDGE_POINT: Verb
VERB_RELEASE: Verb
VERB_CONFIRM: Verb
VERB_BLOCK_SIGNAL: Verb
VERB_UNBLOCK_SIGNAL: Verb
VERB_BLOCK_SECTION: Verb
VERB_UNBLOCK_SECTION: Verb
VERB_FENCE: Verb
VERB_UNFENCE: Verb
VERB_GIVE_LOCAL: Verb
VERB_TAKE_BACK: Verb
VERB_LOCAL_PLUS: Verb
VERB_LOCAL_MINUS: Verb
VERB_DAY: Verb
VERB_NIGHT: Verb
VERB_BLACKOUT: Verb
VERB_TURN: Verb
VERB_CONSENT: Verb
VERB_ARRIVAL: Verb
VERB_AUXILIARY_THROW: Verb
VERB_CALLING_ON: Verb
VERB_AUXILIARY_TURN: Verb
VERB_ARTIFICIAL_ARRIVAL: Verb
VERB_AXLE_RESET: Verb
VERB_DUMMY: Verb
ASPECT_UNSPECIFIED: Aspect
ASPECT_WHITE: Aspect
ASPECT_TWO_YELLOWS: Aspect
ASPECT_TWO_YELLOWS_FLASHING: Aspect
ASPECT_YELLOW: Aspect
ASPECT_FLASHING_YELLOW: Aspect
ASPECT_YELLOW_GREEN: Aspect
ASPECT_GREEN: Aspect
ASPECT_CALLING_ON: Aspect
OBJECTION_UNSPECIFIED: Objection
OBJECTION_BEHIND: Objection
OBJECTION_SILENT: Objection
OBJECTION_FALSE_INPUTS: Objection
OBJECTION_FALSE_TIME: Objection
OBJECTION_WRONG_RESULT: Objection

class TrackReport(_message.Message):
    __slots__ = ("sections",)
    SECTIONS_FIELD_NUMBER: _ClassVar[int]
    sections: _containers.RepeatedScalarFieldContainer[Occupancy]
    def __init__(self, sections: _Optional[_Iterable[_Union[Occupancy, str]]] = ...) -> None: ...

class TrackReadings(_message.Message):
    __slots__ = ("sections",)
    SECTIONS_FIELD_NUMBER: _ClassVar[int]
    sections: _containers.RepeatedCompositeFieldContainer[Reading]
    def __init__(self, sections: _Optional[_Iterable[_Union[Reading, _Mapping]]] = ...) -> None: ...

class Reading(_message.Message):
    __slots__ = ("level", "foreign", "ballast_ohm_km", "location", "distance_m", "axles", "disturbed")
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    FOREIGN_FIELD_NUMBER: _ClassVar[int]
    BALLAST_OHM_KM_FIELD_NUMBER: _ClassVar[int]
    LOCATION_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    AXLES_FIELD_NUMBER: _ClassVar[int]
    DISTURBED_FIELD_NUMBER: _ClassVar[int]
    level: float
    foreign: bool
    ballast_ohm_km: float
    location: Location
    distance_m: float
    axles: int
    disturbed: bool
    def __init__(self, level: _Optional[float] = ..., foreign: _Optional[bool] = ..., ballast_ohm_km: _Optional[float] = ..., location: _Optional[_Union[Location, str]] = ..., distance_m: _Optional[float] = ..., axles: _Optional[int] = ..., disturbed: _Optional[bool] = ...) -> None: ...

class ControllerReport(_message.Message):
    __slots__ = ("live", "acted", "points", "lamps", "faults", "lines", "escorts")
    LIVE_FIELD_NUMBER: _ClassVar[int]
    ACTED_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    LAMPS_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    ESCORTS_FIELD_NUMBER: _ClassVar[int]
    live: bool
    acted: Place
    points: _containers.RepeatedScalarFieldContainer[_device_pb2.Detection]
    lamps: _containers.RepeatedScalarFieldContainer[int]
    faults: _containers.RepeatedCompositeFieldContainer[FieldFault]
    lines: _containers.RepeatedCompositeFieldContainer[LineEnd]
    escorts: _containers.RepeatedCompositeFieldContainer[_moving_block_pb2.Escort]
    def __init__(self, live: _Optional[bool] = ..., acted: _Optional[_Union[Place, _Mapping]] = ..., points: _Optional[_Iterable[_Union[_device_pb2.Detection, str]]] = ..., lamps: _Optional[_Iterable[int]] = ..., faults: _Optional[_Iterable[_Union[FieldFault, _Mapping]]] = ..., lines: _Optional[_Iterable[_Union[LineEnd, _Mapping]]] = ..., escorts: _Optional[_Iterable[_Union[_moving_block_pb2.Escort, _Mapping]]] = ...) -> None: ...

class LineReport(_message.Message):
    __slots__ = ("valid_ms", "lines")
    VALID_MS_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    valid_ms: int
    lines: _containers.RepeatedCompositeFieldContainer[LineEnd]
    def __init__(self, valid_ms: _Optional[int] = ..., lines: _Optional[_Iterable[_Union[LineEnd, _Mapping]]] = ...) -> None: ...

class LineEnd(_message.Message):
    __slots__ = ("line", "since", "claim", "consent", "refusal", "sending", "signal_open", "signal_green", "signal_diverging", "signal_next_open", "signal_dark")
    LINE_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    CLAIM_FIELD_NUMBER: _ClassVar[int]
    CONSENT_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    SENDING_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_OPEN_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_GREEN_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_DIVERGING_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_NEXT_OPEN_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_DARK_FIELD_NUMBER: _ClassVar[int]
    line: str
    since: Place
    claim: bool
    consent: bool
    refusal: bool
    sending: bool
    signal_open: bool
    signal_green: bool
    signal_diverging: bool
    signal_next_open: bool
    signal_dark: bool
    def __init__(self, line: _Optional[str] = ..., since: _Optional[_Union[Place, _Mapping]] = ..., claim: _Optional[bool] = ..., consent: _Optional[bool] = ..., refusal: _Optional[bool] = ..., sending: _Optional[bool] = ..., signal_open: _Optional[bool] = ..., signal_green: _Optional[bool] = ..., signal_diverging: _Optional[bool] = ..., signal_next_open: _Optional[bool] = ..., signal_dark: _Optional[bool] = ...) -> None: ...

class FieldFault(_message.Message):
    __slots__ = ("kind", "object")
    KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    kind: FieldFaultKind
    object: str
    def __init__(self, kind: _Optional[_Union[FieldFaultKind, str]] = ..., object: _Optional[str] = ...) -> None: ...

class Command(_message.Message):
    __slots__ = ("serial", "operator", "verb", "objects", "ticket")
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    OPERATOR_FIELD_NUMBER: _ClassVar[int]
    VERB_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    TICKET_FIELD_NUMBER: _ClassVar[int]
    serial: int
    operator: str
    verb: Verb
    objects: _containers.RepeatedScalarFieldContainer[str]
    ticket: int
    def __init__(self, serial: _Optional[int] = ..., operator: _Optional[str] = ..., verb: _Optional[_Union[Verb, str]] = ..., objects: _Optional[_Iterable[str]] = ..., ticket: _Optional[int] = ...) -> None: ...

class Place(_message.Message):
    __slots__ = ("era", "number")
    ERA_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    era: int
    number: int
    def __init__(self, era: _Optional[int] = ..., number: _Optional[int] = ...) -> None: ...

class Frame(_message.Message):
    __slots__ = ("place", "parent", "elapsed_ms", "reports", "command", "after_gap", "founding")
    PLACE_FIELD_NUMBER: _ClassVar[int]
    PARENT_FIELD_NUMBER: _ClassVar[int]
    ELAPSED_MS_FIELD_NUMBER: _ClassVar[int]
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    AFTER_GAP_FIELD_NUMBER: _ClassVar[int]
    FOUNDING_FIELD_NUMBER: _ClassVar[int]
    place: Place
    parent: bytes
    elapsed_ms: int
    reports: _containers.RepeatedScalarFieldContainer[bytes]
    command: bytes
    after_gap: bool
    founding: Founding
    def __init__(self, place: _Optional[_Union[Place, _Mapping]] = ..., parent: _Optional[bytes] = ..., elapsed_ms: _Optional[int] = ..., reports: _Optional[_Iterable[bytes]] = ..., command: _Optional[bytes] = ..., after_gap: _Optional[bool] = ..., founding: _Optional[_Union[Founding, _Mapping]] = ...) -> None: ...

class Founding(_message.Message):
    __slots__ = ("votes", "known_empty", "counters")
    VOTES_FIELD_NUMBER: _ClassVar[int]
    KNOWN_EMPTY_FIELD_NUMBER: _ClassVar[int]
    COUNTERS_FIELD_NUMBER: _ClassVar[int]
    votes: _containers.RepeatedScalarFieldContainer[bytes]
    known_empty: bool
    counters: _containers.RepeatedCompositeFieldContainer[Counter]
    def __init__(self, votes: _Optional[_Iterable[bytes]] = ..., known_empty: _Optional[bool] = ..., counters: _Optional[_Iterable[_Union[Counter, _Mapping]]] = ...) -> None: ...

class Entry(_message.Message):
    __slots__ = ("place", "frame_digest", "state", "outputs")
    PLACE_FIELD_NUMBER: _ClassVar[int]
    FRAME_DIGEST_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    place: Place
    frame_digest: bytes
    state: State
    outputs: Outputs
    def __init__(self, place: _Optional[_Union[Place, _Mapping]] = ..., frame_digest: _Optional[bytes] = ..., state: _Optional[_Union[State, _Mapping]] = ..., outputs: _Optional[_Union[Outputs, _Mapping]] = ...) -> None: ...

class State(_message.Message):
    __slots__ = ("time_ms", "relays", "timers", "verdicts", "prepared", "counters", "lines_heard")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    RELAYS_FIELD_NUMBER: _ClassVar[int]
    TIMERS_FIELD_NUMBER: _ClassVar[int]
    VERDICTS_FIELD_NUMBER: _ClassVar[int]
    PREPARED_FIELD_NUMBER: _ClassVar[int]
    COUNTERS_FIELD_NUMBER: _ClassVar[int]
    LINES_HEARD_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    relays: bytes
    timers: _containers.RepeatedCompositeFieldContainer[RunningTimer]
    verdicts: _containers.RepeatedCompositeFieldContainer[Verdict]
    prepared: Prepared
    counters: _containers.RepeatedCompositeFieldContainer[Counter]
    lines_heard: _containers.RepeatedCompositeFieldContainer[Place]
    def __init__(self, time_ms: _Optional[int] = ..., relays: _Optional[bytes] = ..., timers: _Optional[_Iterable[_Union[RunningTimer, _Mapping]]] = ..., verdicts: _Optional[_Iterable[_Union[Verdict, _Mapping]]] = ..., prepared: _Optional[_Union[Prepared, _Mapping]] = ..., counters: _Optional[_Iterable[_Union[Counter, _Mapping]]] = ..., lines_heard: _Optional[_Iterable[_Union[Place, _Mapping]]] = ...) -> None: ...

class RunningTimer(_message.Message):
    __slots__ = ("timer", "due_ms")
    TIMER_FIELD_NUMBER: _ClassVar[int]
    DUE_MS_FIELD_NUMBER: _ClassVar[int]
    timer: int
    due_ms: int
    def __init__(self, timer: _Optional[int] = ..., due_ms: _Optional[int] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ("incarnation", "serial", "accepted", "causes")
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    CAUSES_FIELD_NUMBER: _ClassVar[int]
    incarnation: int
    serial: int
    accepted: bool
    causes: _containers.RepeatedCompositeFieldContainer[Cause]
    def __init__(self, incarnation: _Optional[int] = ..., serial: _Optional[int] = ..., accepted: _Optional[bool] = ..., causes: _Optional[_Iterable[_Union[Cause, _Mapping]]] = ...) -> None: ...

class Cause(_message.Message):
    __slots__ = ("kind", "object_kind", "object", "detail")
    KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    kind: str
    object_kind: str
    object: str
    detail: str
    def __init__(self, kind: _Optional[str] = ..., object_kind: _Optional[str] = ..., object: _Optional[str] = ..., detail: _Optional[str] = ...) -> None: ...

class Prepared(_message.Message):
    __slots__ = ("ticket", "operator", "verb", "objects")
    TICKET_FIELD_NUMBER: _ClassVar[int]
    OPERATOR_FIELD_NUMBER: _ClassVar[int]
    VERB_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    ticket: int
    operator: str
    verb: Verb
    objects: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, ticket: _Optional[int] = ..., operator: _Optional[str] = ..., verb: _Optional[_Union[Verb, str]] = ..., objects: _Optional[_Iterable[str]] = ...) -> None: ...

class Counter(_message.Message):
    __slots__ = ("verb", "count")
    VERB_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    verb: Verb
    count: int
    def __init__(self, verb: _Optional[_Union[Verb, str]] = ..., count: _Optional[int] = ...) -> None: ...

class Outputs(_message.Message):
    __slots__ = ("signals", "points", "all_stop", "stripes", "resets", "codes", "supply", "lines")
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    ALL_STOP_FIELD_NUMBER: _ClassVar[int]
    STRIPES_FIELD_NUMBER: _ClassVar[int]
    RESETS_FIELD_NUMBER: _ClassVar[int]
    CODES_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    signals: _containers.RepeatedScalarFieldContainer[Aspect]
    points: _containers.RepeatedScalarFieldContainer[_device_pb2.Drive]
    all_stop: bool
    stripes: _containers.RepeatedScalarFieldContainer[int]
    resets: _containers.RepeatedScalarFieldContainer[int]
    codes: _containers.RepeatedCompositeFieldContainer[CabCode]
    supply: _device_pb2.Supply
    lines: _containers.RepeatedCompositeFieldContainer[LineEnd]
    def __init__(self, signals: _Optional[_Iterable[_Union[Aspect, str]]] = ..., points: _Optional[_Iterable[_Union[_device_pb2.Drive, str]]] = ..., all_stop: _Optional[bool] = ..., stripes: _Optional[_Iterable[int]] = ..., resets: _Optional[_Iterable[int]] = ..., codes: _Optional[_Iterable[_Union[CabCode, _Mapping]]] = ..., supply: _Optional[_Union[_device_pb2.Supply, str]] = ..., lines: _Optional[_Iterable[_Union[LineEnd, _Mapping]]] = ...) -> None: ...

class CabCode(_message.Message):
    __slots__ = ("section", "toward", "code")
    SECTION_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    section: int
    toward: int
    code: _device_pb2.Code
    def __init__(self, section: _Optional[int] = ..., toward: _Optional[int] = ..., code: _Optional[_Union[_device_pb2.Code, str]] = ...) -> None: ...

class Result(_message.Message):
    __slots__ = ("entry", "age_ms", "frame", "agreed", "view", "objection", "disputed", "suspects", "counters", "only_copies")
    ENTRY_FIELD_NUMBER: _ClassVar[int]
    AGE_MS_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    AGREED_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    OBJECTION_FIELD_NUMBER: _ClassVar[int]
    DISPUTED_FIELD_NUMBER: _ClassVar[int]
    SUSPECTS_FIELD_NUMBER: _ClassVar[int]
    COUNTERS_FIELD_NUMBER: _ClassVar[int]
    ONLY_COPIES_FIELD_NUMBER: _ClassVar[int]
    entry: Entry
    age_ms: int
    frame: bytes
    agreed: Place
    view: int
    objection: Objection
    disputed: bytes
    suspects: _containers.RepeatedScalarFieldContainer[str]
    counters: _containers.RepeatedCompositeFieldContainer[Counter]
    only_copies: bool
    def __init__(self, entry: _Optional[_Union[Entry, _Mapping]] = ..., age_ms: _Optional[int] = ..., frame: _Optional[bytes] = ..., agreed: _Optional[_Union[Place, _Mapping]] = ..., view: _Optional[int] = ..., objection: _Optional[_Union[Objection, str]] = ..., disputed: _Optional[bytes] = ..., suspects: _Optional[_Iterable[str]] = ..., counters: _Optional[_Iterable[_Union[Counter, _Mapping]]] = ..., only_copies: _Optional[bool] = ...) -> None: ...

class Handover(_message.Message):
    __slots__ = ("votes",)
    VOTES_FIELD_NUMBER: _ClassVar[int]
    votes: _containers.RepeatedScalarFieldContainer[bytes]
    def __init__(self, votes: _Optional[_Iterable[bytes]] = ...) -> None: ...
