from strilka.wire.v1 import locomotive_pb2 as _locomotive_pb2
from strilka.wire.v1 import moving_block_pb2 as _moving_block_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PositionReports(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[SignedPosition]
    def __init__(self, reports: _Optional[_Iterable[_Union[SignedPosition, _Mapping]]] = ...) -> None: ...

class SignedPosition(_message.Message):
    __slots__ = ("report", "signature", "public_key", "certificate")
    REPORT_FIELD_NUMBER: _ClassVar[int]
    SIGNATURE_FIELD_NUMBER: _ClassVar[int]
    PUBLIC_KEY_FIELD_NUMBER: _ClassVar[int]
    CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    report: bytes
    signature: bytes
    public_key: bytes
    certificate: bytes
    def __init__(self, report: _Optional[bytes] = ..., signature: _Optional[bytes] = ..., public_key: _Optional[bytes] = ..., certificate: _Optional[bytes] = ...) -> None: ...

class PositionReport(_message.Message):
    __slots__ = ("train", "trip", "time_ms", "head", "error_m", "speed_kmh", "length_m", "acceleration_m_s2", "ceiling_kmh", "settled", "following")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TRIP_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    ERROR_M_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_M_S2_FIELD_NUMBER: _ClassVar[int]
    CEILING_KMH_FIELD_NUMBER: _ClassVar[int]
    SETTLED_FIELD_NUMBER: _ClassVar[int]
    FOLLOWING_FIELD_NUMBER: _ClassVar[int]
    train: str
    trip: int
    time_ms: int
    head: _locomotive_pb2.TrackPlace
    error_m: float
    speed_kmh: float
    length_m: float
    acceleration_m_s2: float
    ceiling_kmh: float
    settled: bool
    following: _moving_block_pb2.Following
    def __init__(self, train: _Optional[str] = ..., trip: _Optional[int] = ..., time_ms: _Optional[int] = ..., head: _Optional[_Union[_locomotive_pb2.TrackPlace, _Mapping]] = ..., error_m: _Optional[float] = ..., speed_kmh: _Optional[float] = ..., length_m: _Optional[float] = ..., acceleration_m_s2: _Optional[float] = ..., ceiling_kmh: _Optional[float] = ..., settled: _Optional[bool] = ..., following: _Optional[_Union[_moving_block_pb2.Following, _Mapping]] = ...) -> None: ...
