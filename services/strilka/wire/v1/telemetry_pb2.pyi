from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TelemetryReports(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[TelemetryReport]
    def __init__(self, reports: _Optional[_Iterable[_Union[TelemetryReport, _Mapping]]] = ...) -> None: ...

class TelemetryReport(_message.Message):
    __slots__ = ("terminal", "train", "protocol", "time_ms", "lat_deg", "lon_deg", "valid", "speed_kmh", "course_deg", "inputs", "current")
    TERMINAL_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    PROTOCOL_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    LAT_DEG_FIELD_NUMBER: _ClassVar[int]
    LON_DEG_FIELD_NUMBER: _ClassVar[int]
    VALID_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    COURSE_DEG_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    terminal: str
    train: str
    protocol: str
    time_ms: int
    lat_deg: float
    lon_deg: float
    valid: bool
    speed_kmh: float
    course_deg: float
    inputs: int
    current: bool
    def __init__(self, terminal: _Optional[str] = ..., train: _Optional[str] = ..., protocol: _Optional[str] = ..., time_ms: _Optional[int] = ..., lat_deg: _Optional[float] = ..., lon_deg: _Optional[float] = ..., valid: _Optional[bool] = ..., speed_kmh: _Optional[float] = ..., course_deg: _Optional[float] = ..., inputs: _Optional[int] = ..., current: _Optional[bool] = ...) -> None: ...
