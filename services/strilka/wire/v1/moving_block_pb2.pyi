from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Following(_message.Message):
    __slots__ = ("stretches", "coded", "held")
    STRETCHES_FIELD_NUMBER: _ClassVar[int]
    CODED_FIELD_NUMBER: _ClassVar[int]
    HELD_FIELD_NUMBER: _ClassVar[int]
    stretches: _containers.RepeatedCompositeFieldContainer[HeadStretch]
    coded: bool
    held: _containers.RepeatedCompositeFieldContainer[Authority]
    def __init__(self, stretches: _Optional[_Iterable[_Union[HeadStretch, _Mapping]]] = ..., coded: _Optional[bool] = ..., held: _Optional[_Iterable[_Union[Authority, _Mapping]]] = ...) -> None: ...

class HeadStretch(_message.Message):
    __slots__ = ("piece", "forward", "low_m", "high_m")
    PIECE_FIELD_NUMBER: _ClassVar[int]
    FORWARD_FIELD_NUMBER: _ClassVar[int]
    LOW_M_FIELD_NUMBER: _ClassVar[int]
    HIGH_M_FIELD_NUMBER: _ClassVar[int]
    piece: int
    forward: bool
    low_m: float
    high_m: float
    def __init__(self, piece: _Optional[int] = ..., forward: _Optional[bool] = ..., low_m: _Optional[float] = ..., high_m: _Optional[float] = ...) -> None: ...

class Authority(_message.Message):
    __slots__ = ("line", "end_m", "routed")
    LINE_FIELD_NUMBER: _ClassVar[int]
    END_M_FIELD_NUMBER: _ClassVar[int]
    ROUTED_FIELD_NUMBER: _ClassVar[int]
    line: str
    end_m: float
    routed: bool
    def __init__(self, line: _Optional[str] = ..., end_m: _Optional[float] = ..., routed: _Optional[bool] = ...) -> None: ...

class TrainAuthorities(_message.Message):
    __slots__ = ("train", "trip", "authorities")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TRIP_FIELD_NUMBER: _ClassVar[int]
    AUTHORITIES_FIELD_NUMBER: _ClassVar[int]
    train: str
    trip: int
    authorities: _containers.RepeatedCompositeFieldContainer[Authority]
    def __init__(self, train: _Optional[str] = ..., trip: _Optional[int] = ..., authorities: _Optional[_Iterable[_Union[Authority, _Mapping]]] = ...) -> None: ...

class Authorities(_message.Message):
    __slots__ = ("trains",)
    TRAINS_FIELD_NUMBER: _ClassVar[int]
    trains: _containers.RepeatedCompositeFieldContainer[TrainAuthorities]
    def __init__(self, trains: _Optional[_Iterable[_Union[TrainAuthorities, _Mapping]]] = ...) -> None: ...

class Escort(_message.Message):
    __slots__ = ("signal", "line")
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    signal: str
    line: str
    def __init__(self, signal: _Optional[str] = ..., line: _Optional[str] = ...) -> None: ...

class Escorts(_message.Message):
    __slots__ = ("escorts",)
    ESCORTS_FIELD_NUMBER: _ClassVar[int]
    escorts: _containers.RepeatedCompositeFieldContainer[Escort]
    def __init__(self, escorts: _Optional[_Iterable[_Union[Escort, _Mapping]]] = ...) -> None: ...
