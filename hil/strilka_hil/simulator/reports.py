"""The railway as the messages write it, and a device command as the railway takes it."""

from dataclasses import dataclass, field
from functools import cache

from strilka import wire
from strilka.bus.lamps import LAMP_BITS, lamp_bits
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan, PointId, Position, SignalId
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.signal_head import Lit
from strilka_hil.simulator.train import KMH, Train

_ALL_LAMPS = lamp_bits(Lamp)
_DETECTIONS = {
    None: wire.Detection.DETECTION_UNSPECIFIED,
    Position.PLUS: wire.Detection.DETECTION_PLUS,
    Position.MINUS: wire.Detection.DETECTION_MINUS,
}
_DRIVES = {
    None: wire.Drive.DRIVE_UNSPECIFIED,
    Position.PLUS: wire.Drive.DRIVE_PLUS,
    Position.MINUS: wire.Drive.DRIVE_MINUS,
}
_POSITIONS = {drive: position for position, drive in _DRIVES.items() if position}


@dataclass(frozen=True)
class Outputs:
    """What one station feeds to the field. With nothing given, it is what a lapse leaves."""

    motors: dict[PointId, Position] = field(default_factory=dict)
    lamps: dict[SignalId, Lit] = field(default_factory=dict)
    codes: tuple[wire.CodeCommand, ...] = ()
    supply: wire.Supply = wire.Supply.SUPPLY_UNSPECIFIED


def outputs_of(command: wire.DeviceCommand, plan: Plan) -> Outputs:
    """Objects that the plan lacks are another driver's."""
    motors = {
        PointId(motor.point): _POSITIONS[motor.drive]
        for motor in command.motors
        if motor.point in plan.points and motor.drive in _POSITIONS
    }
    lamps = {
        SignalId(each.signal): (
            _lamps(each.steady & _ALL_LAMPS),
            _lamps(each.flashing & _ALL_LAMPS),
        )
        for each in command.signals
        if each.signal in plan.signals
    }
    codes = tuple(each for each in command.codes if each.code and each.section in plan.sections)
    return Outputs(motors, lamps, codes, command.supply)


def device_report(railway: Railway, plan: Plan, epoch: int) -> wire.DeviceReport:
    report = wire.DeviceReport(epoch=epoch)
    for point in plan.points:
        machine = railway.ground.points[point]
        report.points.add(
            point=point,
            detection=_DETECTIONS[machine.detection],
            drive=_DRIVES[machine.fed],
            overload=machine.overload,
            earth_leakage="leakage" in machine.faults,
        )
    for signal in plan.signals:
        head = railway.ground.signals[signal]
        steady, flashing = map(_bits, head.burning)
        report.signals.add(
            signal=signal,
            steady=steady,
            flashing=flashing,
            proved=_ALL_LAMPS - _bits(head.failed),
            on_reserve=_bits(head.on_reserve),
        )
    return report


def scenery(railway: Railway) -> wire.SimulatorState:
    """The part of the state that does not change as trains roll and time passes."""
    ground, referee = railway.ground, railway.referee
    return wire.SimulatorState(
        aspects=[head.aspect.value for head in ground.signals.values()],
        stripes=[signal for signal, head in ground.signals.items() if head.stripe],
        points=[_DETECTIONS[machine.detection] for machine in ground.points.values()],
        occupied=[section for section in ground.plan.sections if section in railway.down],
        shunted=[
            section for section in ground.plan.sections if section in railway.detectors.shunted
        ],
        findings=[
            wire.Finding(kind=kind.value, text=text, time_ms=round(time_s * 1000))
            for kind, text, time_s in referee.findings
        ],
        finding_count=sum(referee.counts.values()),
    )


def train_report(train: Train, without_als: bool = False) -> wire.Train:
    report = wire.Train(
        id=train.id,
        # One that is just starting must not read as standing.
        speed_kmh=max(round(train.speed_m_s / KMH, 2), 0.01 if train.moving else 0.0),
        length_m=train.length_m,
        section=train.section,
        driver=train.driver.value,
        unfitted=not train.fitted,
        emergency_brake=train.controls.emergency,
        power_percent=train.controls.power_percent,
        brake_percent=train.controls.brake_percent,
        without_als=without_als,
    )
    for way, low_m, high_m in train.stretches():
        front_m, rear_m = (high_m, low_m) if way.forward else (low_m, high_m)
        report.stretches.add(piece=way.piece, front_m=front_m, rear_m=rear_m)
    return report


@cache
def _lamps(bits: int) -> frozenset[Lamp]:
    return frozenset(lamp for lamp, bit in LAMP_BITS.items() if bits & bit)


@cache
def _bits(lamps: frozenset[Lamp]) -> int:
    return lamp_bits(lamps)
