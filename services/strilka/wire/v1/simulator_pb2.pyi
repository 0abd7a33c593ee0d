from strilka.wire.v1 import device_pb2 as _device_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Instruction(_message.Message):
    __slots__ = ("serial", "operator", "occupy", "clear", "fail", "repair", "train", "remove", "reverse", "controls")
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    OPERATOR_FIELD_NUMBER: _ClassVar[int]
    OCCUPY_FIELD_NUMBER: _ClassVar[int]
    CLEAR_FIELD_NUMBER: _ClassVar[int]
    FAIL_FIELD_NUMBER: _ClassVar[int]
    REPAIR_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    REVERSE_FIELD_NUMBER: _ClassVar[int]
    CONTROLS_FIELD_NUMBER: _ClassVar[int]
    serial: int
    operator: str
    occupy: str
    clear: str
    fail: Failure
    repair: Failure
    train: NewTrain
    remove: str
    reverse: str
    controls: Controls
    def __init__(self, serial: _Optional[int] = ..., operator: _Optional[str] = ..., occupy: _Optional[str] = ..., clear: _Optional[str] = ..., fail: _Optional[_Union[Failure, _Mapping]] = ..., repair: _Optional[_Union[Failure, _Mapping]] = ..., train: _Optional[_Union[NewTrain, _Mapping]] = ..., remove: _Optional[str] = ..., reverse: _Optional[str] = ..., controls: _Optional[_Union[Controls, _Mapping]] = ...) -> None: ...

class Controls(_message.Message):
    __slots__ = ("train", "power_percent", "brake_percent", "lower_handle", "upper_handle", "without_als")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    POWER_PERCENT_FIELD_NUMBER: _ClassVar[int]
    BRAKE_PERCENT_FIELD_NUMBER: _ClassVar[int]
    LOWER_HANDLE_FIELD_NUMBER: _ClassVar[int]
    UPPER_HANDLE_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_ALS_FIELD_NUMBER: _ClassVar[int]
    train: str
    power_percent: int
    brake_percent: int
    lower_handle: bool
    upper_handle: bool
    without_als: bool
    def __init__(self, train: _Optional[str] = ..., power_percent: _Optional[int] = ..., brake_percent: _Optional[int] = ..., lower_handle: _Optional[bool] = ..., upper_handle: _Optional[bool] = ..., without_als: _Optional[bool] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ("kind", "object", "fault")
    KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    kind: str
    object: str
    fault: str
    def __init__(self, kind: _Optional[str] = ..., object: _Optional[str] = ..., fault: _Optional[str] = ...) -> None: ...

class NewTrain(_message.Message):
    __slots__ = ("id", "on", "toward", "length_m", "speed_kmh", "driver", "unfitted")
    ID_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    DRIVER_FIELD_NUMBER: _ClassVar[int]
    UNFITTED_FIELD_NUMBER: _ClassVar[int]
    id: str
    on: str
    toward: str
    length_m: float
    speed_kmh: float
    driver: str
    unfitted: bool
    def __init__(self, id: _Optional[str] = ..., on: _Optional[str] = ..., toward: _Optional[str] = ..., length_m: _Optional[float] = ..., speed_kmh: _Optional[float] = ..., driver: _Optional[str] = ..., unfitted: _Optional[bool] = ...) -> None: ...

class SimulatorState(_message.Message):
    __slots__ = ("time_ms", "answers", "trains", "aspects", "occupied", "points", "failures", "findings", "finding_count", "shunted", "stripes", "codes", "supplies")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    ANSWERS_FIELD_NUMBER: _ClassVar[int]
    TRAINS_FIELD_NUMBER: _ClassVar[int]
    ASPECTS_FIELD_NUMBER: _ClassVar[int]
    OCCUPIED_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    FAILURES_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    FINDING_COUNT_FIELD_NUMBER: _ClassVar[int]
    SHUNTED_FIELD_NUMBER: _ClassVar[int]
    STRIPES_FIELD_NUMBER: _ClassVar[int]
    CODES_FIELD_NUMBER: _ClassVar[int]
    SUPPLIES_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    answers: _containers.RepeatedCompositeFieldContainer[Answer]
    trains: _containers.RepeatedCompositeFieldContainer[Train]
    aspects: _containers.RepeatedScalarFieldContainer[str]
    occupied: _containers.RepeatedScalarFieldContainer[str]
    points: _containers.RepeatedScalarFieldContainer[_device_pb2.Detection]
    failures: _containers.RepeatedCompositeFieldContainer[Failure]
    findings: _containers.RepeatedCompositeFieldContainer[Finding]
    finding_count: int
    shunted: _containers.RepeatedScalarFieldContainer[str]
    stripes: _containers.RepeatedScalarFieldContainer[str]
    codes: _containers.RepeatedCompositeFieldContainer[_device_pb2.CodeCommand]
    supplies: _containers.RepeatedScalarFieldContainer[_device_pb2.Supply]
    def __init__(self, time_ms: _Optional[int] = ..., answers: _Optional[_Iterable[_Union[Answer, _Mapping]]] = ..., trains: _Optional[_Iterable[_Union[Train, _Mapping]]] = ..., aspects: _Optional[_Iterable[str]] = ..., occupied: _Optional[_Iterable[str]] = ..., points: _Optional[_Iterable[_Union[_device_pb2.Detection, str]]] = ..., failures: _Optional[_Iterable[_Union[Failure, _Mapping]]] = ..., findings: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ..., finding_count: _Optional[int] = ..., shunted: _Optional[_Iterable[str]] = ..., stripes: _Optional[_Iterable[str]] = ..., codes: _Optional[_Iterable[_Union[_device_pb2.CodeCommand, _Mapping]]] = ..., supplies: _Optional[_Iterable[_Union[_device_pb2.Supply, str]]] = ...) -> None: ...

class Answer(_message.Message):
    __slots__ = ("incarnation", "serial", "refusal")
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    incarnation: int
    serial: int
    refusal: str
    def __init__(self, incarnation: _Optional[int] = ..., serial: _Optional[int] = ..., refusal: _Optional[str] = ...) -> None: ...

class Train(_message.Message):
    __slots__ = ("id", "speed_kmh", "length_m", "section", "stretches", "driver", "unfitted", "emergency_brake", "power_percent", "brake_percent", "without_als")
    ID_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    SECTION_FIELD_NUMBER: _ClassVar[int]
    STRETCHES_FIELD_NUMBER: _ClassVar[int]
    DRIVER_FIELD_NUMBER: _ClassVar[int]
    UNFITTED_FIELD_NUMBER: _ClassVar[int]
    EMERGENCY_BRAKE_FIELD_NUMBER: _ClassVar[int]
    POWER_PERCENT_FIELD_NUMBER: _ClassVar[int]
    BRAKE_PERCENT_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_ALS_FIELD_NUMBER: _ClassVar[int]
    id: str
    speed_kmh: float
    length_m: float
    section: str
    stretches: _containers.RepeatedCompositeFieldContainer[Stretch]
    driver: str
    unfitted: bool
    emergency_brake: bool
    power_percent: int
    brake_percent: int
    without_als: bool
    def __init__(self, id: _Optional[str] = ..., speed_kmh: _Optional[float] = ..., length_m: _Optional[float] = ..., section: _Optional[str] = ..., stretches: _Optional[_Iterable[_Union[Stretch, _Mapping]]] = ..., driver: _Optional[str] = ..., unfitted: _Optional[bool] = ..., emergency_brake: _Optional[bool] = ..., power_percent: _Optional[int] = ..., brake_percent: _Optional[int] = ..., without_als: _Optional[bool] = ...) -> None: ...

class Stretch(_message.Message):
    __slots__ = ("piece", "front_m", "rear_m")
    PIECE_FIELD_NUMBER: _ClassVar[int]
    FRONT_M_FIELD_NUMBER: _ClassVar[int]
    REAR_M_FIELD_NUMBER: _ClassVar[int]
    piece: int
    front_m: float
    rear_m: float
    def __init__(self, piece: _Optional[int] = ..., front_m: _Optional[float] = ..., rear_m: _Optional[float] = ...) -> None: ...

class Finding(_message.Message):
    __slots__ = ("kind", "text", "time_ms")
    KIND_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    kind: str
    text: str
    time_ms: int
    def __init__(self, kind: _Optional[str] = ..., text: _Optional[str] = ..., time_ms: _Optional[int] = ...) -> None: ...
