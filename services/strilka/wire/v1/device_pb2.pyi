from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Code(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CODE_UNSPECIFIED: _ClassVar[Code]
    CODE_RED_YELLOW: _ClassVar[Code]
    CODE_YELLOW: _ClassVar[Code]
    CODE_GREEN: _ClassVar[Code]

class Supply(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SUPPLY_UNSPECIFIED: _ClassVar[Supply]
    SUPPLY_NIGHT: _ClassVar[Supply]
    SUPPLY_BLACKOUT: _ClassVar[Supply]

class Drive(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DRIVE_UNSPECIFIED: _ClassVar[Drive]
    DRIVE_PLUS: _ClassVar[Drive]
    DRIVE_MINUS: _ClassVar[Drive]

class Detection(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DETECTION_UNSPECIFIED: _ClassVar[Detection]
    DETECTION_PLUS: _ClassVar[Detection]
    DETECTION_MINUS: _ClassVar[Detection]

class Lamp(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LAMP_UNSPECIFIED: _ClassVar[Lamp]
    LAMP_RED: _ClassVar[Lamp]
    LAMP_YELLOW: _ClassVar[Lamp]
    LAMP_LOWER_YELLOW: _ClassVar[Lamp]
    LAMP_GREEN: _ClassVar[Lamp]
    LAMP_WHITE: _ClassVar[Lamp]
    LAMP_BLUE: _ClassVar[Lamp]
    LAMP_STRIPE: _ClassVar[Lamp]
CODE_UNSPECIFIED: Code
CODE_RED_YELLOW: Code
CODE_YELLOW: Code
CODE_GREEN: Code
SUPPLY_UNSPECIFIED: Supply
SUPPLY_NIGHT: Supply
SUPPLY_BLACKOUT: Supply
DRIVE_UNSPECIFIED: Drive
DRIVE_PLUS: Drive
DRIVE_MINUS: Drive
DETECTION_UNSPECIFIED: Detection
DETECTION_PLUS: Detection
DETECTION_MINUS: Detection
LAMP_UNSPECIFIED: Lamp
LAMP_RED: Lamp
LAMP_YELLOW: Lamp
LAMP_LOWER_YELLOW: Lamp
LAMP_GREEN: Lamp
LAMP_WHITE: Lamp
LAMP_BLUE: Lamp
LAMP_STRIPE: Lamp

class RailsReport(_message.Message):
    __slots__ = ("receivers", "heads")
    RECEIVERS_FIELD_NUMBER: _ClassVar[int]
    HEADS_FIELD_NUMBER: _ClassVar[int]
    receivers: _containers.RepeatedCompositeFieldContainer[Receiver]
    heads: _containers.RepeatedCompositeFieldContainer[AxleHead]
    def __init__(self, receivers: _Optional[_Iterable[_Union[Receiver, _Mapping]]] = ..., heads: _Optional[_Iterable[_Union[AxleHead, _Mapping]]] = ...) -> None: ...

class Receiver(_message.Message):
    __slots__ = ("section", "level", "frequency_hz", "keying_ms")
    SECTION_FIELD_NUMBER: _ClassVar[int]
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_HZ_FIELD_NUMBER: _ClassVar[int]
    KEYING_MS_FIELD_NUMBER: _ClassVar[int]
    section: str
    level: float
    frequency_hz: int
    keying_ms: int
    def __init__(self, section: _Optional[str] = ..., level: _Optional[float] = ..., frequency_hz: _Optional[int] = ..., keying_ms: _Optional[int] = ...) -> None: ...

class AxleHead(_message.Message):
    __slots__ = ("section", "at", "epoch", "entered", "left")
    SECTION_FIELD_NUMBER: _ClassVar[int]
    AT_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    ENTERED_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    section: str
    at: str
    epoch: int
    entered: int
    left: int
    def __init__(self, section: _Optional[str] = ..., at: _Optional[str] = ..., epoch: _Optional[int] = ..., entered: _Optional[int] = ..., left: _Optional[int] = ...) -> None: ...

class FeedReport(_message.Message):
    __slots__ = ("feeds",)
    FEEDS_FIELD_NUMBER: _ClassVar[int]
    feeds: _containers.RepeatedCompositeFieldContainer[Feed]
    def __init__(self, feeds: _Optional[_Iterable[_Union[Feed, _Mapping]]] = ...) -> None: ...

class Feed(_message.Message):
    __slots__ = ("section", "resistance", "reactance")
    SECTION_FIELD_NUMBER: _ClassVar[int]
    RESISTANCE_FIELD_NUMBER: _ClassVar[int]
    REACTANCE_FIELD_NUMBER: _ClassVar[int]
    section: str
    resistance: float
    reactance: float
    def __init__(self, section: _Optional[str] = ..., resistance: _Optional[float] = ..., reactance: _Optional[float] = ...) -> None: ...

class DeviceCommand(_message.Message):
    __slots__ = ("valid_ms", "epochs", "motors", "signals", "codes", "supply")
    VALID_MS_FIELD_NUMBER: _ClassVar[int]
    EPOCHS_FIELD_NUMBER: _ClassVar[int]
    MOTORS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    CODES_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_FIELD_NUMBER: _ClassVar[int]
    valid_ms: int
    epochs: _containers.RepeatedScalarFieldContainer[int]
    motors: _containers.RepeatedCompositeFieldContainer[MotorCommand]
    signals: _containers.RepeatedCompositeFieldContainer[SignalCommand]
    codes: _containers.RepeatedCompositeFieldContainer[CodeCommand]
    supply: Supply
    def __init__(self, valid_ms: _Optional[int] = ..., epochs: _Optional[_Iterable[int]] = ..., motors: _Optional[_Iterable[_Union[MotorCommand, _Mapping]]] = ..., signals: _Optional[_Iterable[_Union[SignalCommand, _Mapping]]] = ..., codes: _Optional[_Iterable[_Union[CodeCommand, _Mapping]]] = ..., supply: _Optional[_Union[Supply, str]] = ...) -> None: ...

class CodeCommand(_message.Message):
    __slots__ = ("section", "toward", "code")
    SECTION_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    section: str
    toward: str
    code: Code
    def __init__(self, section: _Optional[str] = ..., toward: _Optional[str] = ..., code: _Optional[_Union[Code, str]] = ...) -> None: ...

class MotorCommand(_message.Message):
    __slots__ = ("point", "drive")
    POINT_FIELD_NUMBER: _ClassVar[int]
    DRIVE_FIELD_NUMBER: _ClassVar[int]
    point: str
    drive: Drive
    def __init__(self, point: _Optional[str] = ..., drive: _Optional[_Union[Drive, str]] = ...) -> None: ...

class SignalCommand(_message.Message):
    __slots__ = ("signal", "steady", "flashing")
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    STEADY_FIELD_NUMBER: _ClassVar[int]
    FLASHING_FIELD_NUMBER: _ClassVar[int]
    signal: str
    steady: int
    flashing: int
    def __init__(self, signal: _Optional[str] = ..., steady: _Optional[int] = ..., flashing: _Optional[int] = ...) -> None: ...

class DeviceReport(_message.Message):
    __slots__ = ("epoch", "points", "signals")
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    epoch: int
    points: _containers.RepeatedCompositeFieldContainer[PointFeedback]
    signals: _containers.RepeatedCompositeFieldContainer[SignalFeedback]
    def __init__(self, epoch: _Optional[int] = ..., points: _Optional[_Iterable[_Union[PointFeedback, _Mapping]]] = ..., signals: _Optional[_Iterable[_Union[SignalFeedback, _Mapping]]] = ...) -> None: ...

class PointFeedback(_message.Message):
    __slots__ = ("point", "detection", "drive", "overload", "earth_leakage")
    POINT_FIELD_NUMBER: _ClassVar[int]
    DETECTION_FIELD_NUMBER: _ClassVar[int]
    DRIVE_FIELD_NUMBER: _ClassVar[int]
    OVERLOAD_FIELD_NUMBER: _ClassVar[int]
    EARTH_LEAKAGE_FIELD_NUMBER: _ClassVar[int]
    point: str
    detection: Detection
    drive: Drive
    overload: bool
    earth_leakage: bool
    def __init__(self, point: _Optional[str] = ..., detection: _Optional[_Union[Detection, str]] = ..., drive: _Optional[_Union[Drive, str]] = ..., overload: _Optional[bool] = ..., earth_leakage: _Optional[bool] = ...) -> None: ...

class SignalFeedback(_message.Message):
    __slots__ = ("signal", "steady", "flashing", "proved", "on_reserve")
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    STEADY_FIELD_NUMBER: _ClassVar[int]
    FLASHING_FIELD_NUMBER: _ClassVar[int]
    PROVED_FIELD_NUMBER: _ClassVar[int]
    ON_RESERVE_FIELD_NUMBER: _ClassVar[int]
    signal: str
    steady: int
    flashing: int
    proved: int
    on_reserve: int
    def __init__(self, signal: _Optional[str] = ..., steady: _Optional[int] = ..., flashing: _Optional[int] = ..., proved: _Optional[int] = ..., on_reserve: _Optional[int] = ...) -> None: ...
