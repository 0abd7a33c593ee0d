from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CabLight(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CAB_LIGHT_UNSPECIFIED: _ClassVar[CabLight]
    CAB_LIGHT_RED: _ClassVar[CabLight]
    CAB_LIGHT_RED_YELLOW: _ClassVar[CabLight]
    CAB_LIGHT_WHITE: _ClassVar[CabLight]
    CAB_LIGHT_YELLOW: _ClassVar[CabLight]
    CAB_LIGHT_GREEN: _ClassVar[CabLight]
CAB_LIGHT_UNSPECIFIED: CabLight
CAB_LIGHT_RED: CabLight
CAB_LIGHT_RED_YELLOW: CabLight
CAB_LIGHT_WHITE: CabLight
CAB_LIGHT_YELLOW: CabLight
CAB_LIGHT_GREEN: CabLight

class LocomotiveReport(_message.Message):
    __slots__ = ("time_ms", "locomotives")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    LOCOMOTIVES_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    locomotives: _containers.RepeatedCompositeFieldContainer[Locomotive]
    def __init__(self, time_ms: _Optional[int] = ..., locomotives: _Optional[_Iterable[_Union[Locomotive, _Mapping]]] = ...) -> None: ...

class Locomotive(_message.Message):
    __slots__ = ("train", "trip", "setup", "edges", "burst", "odometer_cm", "mark", "handles", "traction", "radio")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TRIP_FIELD_NUMBER: _ClassVar[int]
    SETUP_FIELD_NUMBER: _ClassVar[int]
    EDGES_FIELD_NUMBER: _ClassVar[int]
    BURST_FIELD_NUMBER: _ClassVar[int]
    ODOMETER_CM_FIELD_NUMBER: _ClassVar[int]
    MARK_FIELD_NUMBER: _ClassVar[int]
    HANDLES_FIELD_NUMBER: _ClassVar[int]
    TRACTION_FIELD_NUMBER: _ClassVar[int]
    RADIO_FIELD_NUMBER: _ClassVar[int]
    train: str
    trip: int
    setup: Setup
    edges: _containers.RepeatedCompositeFieldContainer[CoilEdge]
    burst: Burst
    odometer_cm: int
    mark: MarkRead
    handles: _containers.RepeatedCompositeFieldContainer[Handles]
    traction: bool
    radio: bool
    def __init__(self, train: _Optional[str] = ..., trip: _Optional[int] = ..., setup: _Optional[_Union[Setup, _Mapping]] = ..., edges: _Optional[_Iterable[_Union[CoilEdge, _Mapping]]] = ..., burst: _Optional[_Union[Burst, _Mapping]] = ..., odometer_cm: _Optional[int] = ..., mark: _Optional[_Union[MarkRead, _Mapping]] = ..., handles: _Optional[_Iterable[_Union[Handles, _Mapping]]] = ..., traction: _Optional[bool] = ..., radio: _Optional[bool] = ...) -> None: ...

class Setup(_message.Message):
    __slots__ = ("length_m", "top_speed_kmh", "acceleration_m_s2", "brake_m_s2", "white")
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    TOP_SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_M_S2_FIELD_NUMBER: _ClassVar[int]
    BRAKE_M_S2_FIELD_NUMBER: _ClassVar[int]
    WHITE_FIELD_NUMBER: _ClassVar[int]
    length_m: float
    top_speed_kmh: float
    acceleration_m_s2: float
    brake_m_s2: float
    white: bool
    def __init__(self, length_m: _Optional[float] = ..., top_speed_kmh: _Optional[float] = ..., acceleration_m_s2: _Optional[float] = ..., brake_m_s2: _Optional[float] = ..., white: _Optional[bool] = ...) -> None: ...

class TrackPlace(_message.Message):
    __slots__ = ("piece", "forward", "along_m")
    PIECE_FIELD_NUMBER: _ClassVar[int]
    FORWARD_FIELD_NUMBER: _ClassVar[int]
    ALONG_M_FIELD_NUMBER: _ClassVar[int]
    piece: int
    forward: bool
    along_m: float
    def __init__(self, piece: _Optional[int] = ..., forward: _Optional[bool] = ..., along_m: _Optional[float] = ...) -> None: ...

class CoilEdge(_message.Message):
    __slots__ = ("time_ms", "current")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    current: bool
    def __init__(self, time_ms: _Optional[int] = ..., current: _Optional[bool] = ...) -> None: ...

class Burst(_message.Message):
    __slots__ = ("time_ms", "sentences")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    SENTENCES_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    sentences: bytes
    def __init__(self, time_ms: _Optional[int] = ..., sentences: _Optional[bytes] = ...) -> None: ...

class MarkRead(_message.Message):
    __slots__ = ("mark", "odometer_cm")
    MARK_FIELD_NUMBER: _ClassVar[int]
    ODOMETER_CM_FIELD_NUMBER: _ClassVar[int]
    mark: int
    odometer_cm: int
    def __init__(self, mark: _Optional[int] = ..., odometer_cm: _Optional[int] = ...) -> None: ...

class Handles(_message.Message):
    __slots__ = ("time_ms", "lower", "upper", "without_als")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_ALS_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    lower: bool
    upper: bool
    without_als: bool
    def __init__(self, time_ms: _Optional[int] = ..., lower: _Optional[bool] = ..., upper: _Optional[bool] = ..., without_als: _Optional[bool] = ...) -> None: ...

class CabCommand(_message.Message):
    __slots__ = ("valid_ms", "cabs")
    VALID_MS_FIELD_NUMBER: _ClassVar[int]
    CABS_FIELD_NUMBER: _ClassVar[int]
    valid_ms: int
    cabs: _containers.RepeatedCompositeFieldContainer[Cab]
    def __init__(self, valid_ms: _Optional[int] = ..., cabs: _Optional[_Iterable[_Union[Cab, _Mapping]]] = ...) -> None: ...

class Cab(_message.Message):
    __slots__ = ("train", "trip", "time_ms", "valve_held", "light", "vigilance_lamp", "whistle", "upper_handle", "brake_cause", "speed_kmh", "permitted_kmh", "targets", "next", "head", "error_m", "moving_block", "offer", "service_m_s2", "lag_s")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TRIP_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    VALVE_HELD_FIELD_NUMBER: _ClassVar[int]
    LIGHT_FIELD_NUMBER: _ClassVar[int]
    VIGILANCE_LAMP_FIELD_NUMBER: _ClassVar[int]
    WHISTLE_FIELD_NUMBER: _ClassVar[int]
    UPPER_HANDLE_FIELD_NUMBER: _ClassVar[int]
    BRAKE_CAUSE_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    PERMITTED_KMH_FIELD_NUMBER: _ClassVar[int]
    TARGETS_FIELD_NUMBER: _ClassVar[int]
    NEXT_FIELD_NUMBER: _ClassVar[int]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    ERROR_M_FIELD_NUMBER: _ClassVar[int]
    MOVING_BLOCK_FIELD_NUMBER: _ClassVar[int]
    OFFER_FIELD_NUMBER: _ClassVar[int]
    SERVICE_M_S2_FIELD_NUMBER: _ClassVar[int]
    LAG_S_FIELD_NUMBER: _ClassVar[int]
    train: str
    trip: int
    time_ms: int
    valve_held: bool
    light: CabLight
    vigilance_lamp: bool
    whistle: bool
    upper_handle: bool
    brake_cause: str
    speed_kmh: float
    permitted_kmh: float
    targets: _containers.RepeatedCompositeFieldContainer[Target]
    next: NextObject
    head: TrackPlace
    error_m: float
    moving_block: bool
    offer: str
    service_m_s2: float
    lag_s: float
    def __init__(self, train: _Optional[str] = ..., trip: _Optional[int] = ..., time_ms: _Optional[int] = ..., valve_held: _Optional[bool] = ..., light: _Optional[_Union[CabLight, str]] = ..., vigilance_lamp: _Optional[bool] = ..., whistle: _Optional[bool] = ..., upper_handle: _Optional[bool] = ..., brake_cause: _Optional[str] = ..., speed_kmh: _Optional[float] = ..., permitted_kmh: _Optional[float] = ..., targets: _Optional[_Iterable[_Union[Target, _Mapping]]] = ..., next: _Optional[_Union[NextObject, _Mapping]] = ..., head: _Optional[_Union[TrackPlace, _Mapping]] = ..., error_m: _Optional[float] = ..., moving_block: _Optional[bool] = ..., offer: _Optional[str] = ..., service_m_s2: _Optional[float] = ..., lag_s: _Optional[float] = ...) -> None: ...

class Target(_message.Message):
    __slots__ = ("distance_m", "speed_kmh", "cause")
    DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    distance_m: float
    speed_kmh: float
    cause: str
    def __init__(self, distance_m: _Optional[float] = ..., speed_kmh: _Optional[float] = ..., cause: _Optional[str] = ...) -> None: ...

class NextObject(_message.Message):
    __slots__ = ("kind", "name", "distance_m")
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    kind: str
    name: str
    distance_m: float
    def __init__(self, kind: _Optional[str] = ..., name: _Optional[str] = ..., distance_m: _Optional[float] = ...) -> None: ...
