from strilka.wire.v1 import device_pb2 as _device_pb2
from strilka.wire.v1 import interlocking_pb2 as _interlocking_pb2
from strilka.wire.v1 import locomotive_pb2 as _locomotive_pb2
from strilka.wire.v1 import moving_block_pb2 as _moving_block_pb2
from strilka.wire.v1 import radio_pb2 as _radio_pb2
from strilka.wire.v1 import simulator_pb2 as _simulator_pb2
from strilka.wire.v1 import telemetry_pb2 as _telemetry_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Envelope(_message.Message):
    __slots__ = ("letter", "signature")
    LETTER_FIELD_NUMBER: _ClassVar[int]
    SIGNATURE_FIELD_NUMBER: _ClassVar[int]
    letter: Letter
    signature: bytes
    def __init__(self, letter: _Optional[_Union[Letter, _Mapping]] = ..., signature: _Optional[bytes] = ...) -> None: ...

class SealedEnvelope(_message.Message):
    __slots__ = ("letter", "signature")
    LETTER_FIELD_NUMBER: _ClassVar[int]
    SIGNATURE_FIELD_NUMBER: _ClassVar[int]
    letter: bytes
    signature: bytes
    def __init__(self, letter: _Optional[bytes] = ..., signature: _Optional[bytes] = ...) -> None: ...

class Letter(_message.Message):
    __slots__ = ("sender", "topic", "incarnation", "sequence", "plan_hash", "clock_ms", "echoes", "rails_report", "device_report", "device_command", "track_report", "controller_report", "command", "result", "handover", "instruction", "simulator_state", "recorder_report", "line_report", "feed_report", "track_readings", "locomotive_report", "cab_command", "position_reports", "telemetry_reports", "authorities", "escorts")
    SENDER_FIELD_NUMBER: _ClassVar[int]
    TOPIC_FIELD_NUMBER: _ClassVar[int]
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_HASH_FIELD_NUMBER: _ClassVar[int]
    CLOCK_MS_FIELD_NUMBER: _ClassVar[int]
    ECHOES_FIELD_NUMBER: _ClassVar[int]
    RAILS_REPORT_FIELD_NUMBER: _ClassVar[int]
    DEVICE_REPORT_FIELD_NUMBER: _ClassVar[int]
    DEVICE_COMMAND_FIELD_NUMBER: _ClassVar[int]
    TRACK_REPORT_FIELD_NUMBER: _ClassVar[int]
    CONTROLLER_REPORT_FIELD_NUMBER: _ClassVar[int]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    HANDOVER_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTION_FIELD_NUMBER: _ClassVar[int]
    SIMULATOR_STATE_FIELD_NUMBER: _ClassVar[int]
    RECORDER_REPORT_FIELD_NUMBER: _ClassVar[int]
    LINE_REPORT_FIELD_NUMBER: _ClassVar[int]
    FEED_REPORT_FIELD_NUMBER: _ClassVar[int]
    TRACK_READINGS_FIELD_NUMBER: _ClassVar[int]
    LOCOMOTIVE_REPORT_FIELD_NUMBER: _ClassVar[int]
    CAB_COMMAND_FIELD_NUMBER: _ClassVar[int]
    POSITION_REPORTS_FIELD_NUMBER: _ClassVar[int]
    TELEMETRY_REPORTS_FIELD_NUMBER: _ClassVar[int]
    AUTHORITIES_FIELD_NUMBER: _ClassVar[int]
    ESCORTS_FIELD_NUMBER: _ClassVar[int]
    sender: str
    topic: str
    incarnation: int
    sequence: int
    plan_hash: bytes
    clock_ms: int
    echoes: _containers.RepeatedCompositeFieldContainer[Echo]
    rails_report: _device_pb2.RailsReport
    device_report: _device_pb2.DeviceReport
    device_command: _device_pb2.DeviceCommand
    track_report: _interlocking_pb2.TrackReport
    controller_report: _interlocking_pb2.ControllerReport
    command: _interlocking_pb2.Command
    result: _interlocking_pb2.Result
    handover: _interlocking_pb2.Handover
    instruction: _simulator_pb2.Instruction
    simulator_state: _simulator_pb2.SimulatorState
    recorder_report: RecorderReport
    line_report: _interlocking_pb2.LineReport
    feed_report: _device_pb2.FeedReport
    track_readings: _interlocking_pb2.TrackReadings
    locomotive_report: _locomotive_pb2.LocomotiveReport
    cab_command: _locomotive_pb2.CabCommand
    position_reports: _radio_pb2.PositionReports
    telemetry_reports: _telemetry_pb2.TelemetryReports
    authorities: _moving_block_pb2.Authorities
    escorts: _moving_block_pb2.Escorts
    def __init__(self, sender: _Optional[str] = ..., topic: _Optional[str] = ..., incarnation: _Optional[int] = ..., sequence: _Optional[int] = ..., plan_hash: _Optional[bytes] = ..., clock_ms: _Optional[int] = ..., echoes: _Optional[_Iterable[_Union[Echo, _Mapping]]] = ..., rails_report: _Optional[_Union[_device_pb2.RailsReport, _Mapping]] = ..., device_report: _Optional[_Union[_device_pb2.DeviceReport, _Mapping]] = ..., device_command: _Optional[_Union[_device_pb2.DeviceCommand, _Mapping]] = ..., track_report: _Optional[_Union[_interlocking_pb2.TrackReport, _Mapping]] = ..., controller_report: _Optional[_Union[_interlocking_pb2.ControllerReport, _Mapping]] = ..., command: _Optional[_Union[_interlocking_pb2.Command, _Mapping]] = ..., result: _Optional[_Union[_interlocking_pb2.Result, _Mapping]] = ..., handover: _Optional[_Union[_interlocking_pb2.Handover, _Mapping]] = ..., instruction: _Optional[_Union[_simulator_pb2.Instruction, _Mapping]] = ..., simulator_state: _Optional[_Union[_simulator_pb2.SimulatorState, _Mapping]] = ..., recorder_report: _Optional[_Union[RecorderReport, _Mapping]] = ..., line_report: _Optional[_Union[_interlocking_pb2.LineReport, _Mapping]] = ..., feed_report: _Optional[_Union[_device_pb2.FeedReport, _Mapping]] = ..., track_readings: _Optional[_Union[_interlocking_pb2.TrackReadings, _Mapping]] = ..., locomotive_report: _Optional[_Union[_locomotive_pb2.LocomotiveReport, _Mapping]] = ..., cab_command: _Optional[_Union[_locomotive_pb2.CabCommand, _Mapping]] = ..., position_reports: _Optional[_Union[_radio_pb2.PositionReports, _Mapping]] = ..., telemetry_reports: _Optional[_Union[_telemetry_pb2.TelemetryReports, _Mapping]] = ..., authorities: _Optional[_Union[_moving_block_pb2.Authorities, _Mapping]] = ..., escorts: _Optional[_Union[_moving_block_pb2.Escorts, _Mapping]] = ...) -> None: ...

class Echo(_message.Message):
    __slots__ = ("incarnation", "clock_ms")
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    CLOCK_MS_FIELD_NUMBER: _ClassVar[int]
    incarnation: int
    clock_ms: int
    def __init__(self, incarnation: _Optional[int] = ..., clock_ms: _Optional[int] = ...) -> None: ...

class RecorderReport(_message.Message):
    __slots__ = ("recording", "trouble")
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    TROUBLE_FIELD_NUMBER: _ClassVar[int]
    recording: bool
    trouble: str
    def __init__(self, recording: _Optional[bool] = ..., trouble: _Optional[str] = ...) -> None: ...
