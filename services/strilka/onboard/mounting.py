"""One unit as it is mounted in a locomotive: its messages in, and its messages out."""

from strilka import wire
from strilka.bus.positions import Identity
from strilka.onboard.alsn import Edge
from strilka.onboard.following import MovingLines
from strilka.onboard.light import Light
from strilka.onboard.supervision import KMH, tolerated_m_s
from strilka.onboard.unit import Cab, Senses, Setup, Unit
from strilka.onboard.vigilance import Handles
from strilka.positioning.locator import MarkReading, Position
from strilka.positioning.map import TrackMap
from strilka.telemetry.fix import Fix
from strilka.telemetry.nmea import NmeaReader

REPORT_EVERY_MS = 1000
_MOST_TARGETS = 6
_LIGHTS = {
    Light.RED: wire.CabLight.CAB_LIGHT_RED,
    Light.RED_YELLOW: wire.CabLight.CAB_LIGHT_RED_YELLOW,
    Light.WHITE: wire.CabLight.CAB_LIGHT_WHITE,
    Light.YELLOW: wire.CabLight.CAB_LIGHT_YELLOW,
    Light.GREEN: wire.CabLight.CAB_LIGHT_GREEN,
}
_SOUND_SETUP = {
    "length_m": (0.5, 20_000),
    "top_speed_kmh": (0.001, 500),
    "acceleration_m_s2": (0.01, 5),
    "brake_m_s2": (0.05, 5),
}


def flaw_in(setup: wire.Setup) -> str | None:
    """A unit does not start on figures that no train has."""
    for name, (least, most) in _SOUND_SETUP.items():
        if not least <= getattr(setup, name) <= most:
            return f"{name} must be from {least:g} to {most:g}"
    return None


class Mounting:
    """It lasts for one trip."""

    def __init__(
        self,
        chart: TrackMap,
        lines: MovingLines | None,
        locomotive: wire.Locomotive,
        identity: Identity,
        trip_id: int,
    ) -> None:
        self.train, self.trip, self.trip_id = locomotive.train, locomotive.trip, trip_id
        self.radio = False
        self.cab: Cab | None = None
        self.output = wire.Cab()
        self._own_fixes: list[Fix] | None = None
        """From a real receiver. Once it has spoken, the driver's bursts are left unread."""
        self._identity = identity
        self._setup = setup = wire.Setup.FromString(locomotive.setup.SerializeToString())
        top_speed_m_s = setup.top_speed_kmh * KMH
        figures = Setup(
            setup.length_m, top_speed_m_s, setup.acceleration_m_s2, setup.brake_m_s2, setup.white
        )
        self._unit = Unit(chart, figures, self.train, lines)
        self._reader = NmeaReader()
        self._time_ms = self._report_ms = -1

    def step(self, sensed: wire.Locomotive, time_ms: int) -> None:
        """What the driver repeats is taken once."""
        since_ms = self._time_ms
        if time_ms <= since_ms:
            return
        self._time_ms, self.radio = time_ms, sensed.radio
        mark, (fix, age_ms) = sensed.mark, self._fix(sensed.burst, since_ms)
        senses = Senses(
            time_s=time_ms / 1000,
            count=sensed.odometer_cm,
            edges=[
                Edge(each.time_ms / 1000, each.current)
                for each in sensed.edges
                if since_ms < each.time_ms <= time_ms
            ],
            handles=[
                Handles(each.lower, each.upper, each.without_als)
                for each in sensed.handles
                if since_ms < each.time_ms <= time_ms
            ],
            mark=MarkReading(mark.mark, mark.odometer_cm) if sensed.HasField("mark") else None,
            fix=fix,
            fix_age_s=age_ms / 1000,
            traction=sensed.traction,
        )
        self.cab = self._unit.step(senses)
        self.output = self._output(self.cab)

    def hear_centre(self, granted: wire.TrainAuthorities) -> None:
        if self.radio and granted.trip == self.trip_id and (following := self._unit.following):
            following.hear(granted.authorities, self._time_ms / 1000)

    def hear_receiver(self, fix: Fix) -> None:
        """It has no time on the locomotive's clock, so only at a stand does it tell the place."""
        self._own_fixes = [fix] if self.cab and not self.cab.speed_m_s else []

    def report(self) -> wire.SignedPosition | None:
        """The next position report, if one is due and the radio has a carrier."""
        if self.cab is None or not self.radio or self._time_ms < self._report_ms:
            return None
        # On the whole second, so that the reports of all units share a letter.
        self._report_ms = (self._time_ms // REPORT_EVERY_MS + 1) * REPORT_EVERY_MS
        position, setup = self.cab.position, self._setup
        report = wire.PositionReport(
            train=self.train,
            trip=self.trip_id,
            time_ms=self._time_ms,
            head=_place(position),
            error_m=position.error_m if position else None,
            settled=bool(position and position.settled),
            speed_kmh=self.cab.speed_m_s / KMH,
            length_m=setup.length_m,
            acceleration_m_s2=setup.acceleration_m_s2,
            ceiling_kmh=tolerated_m_s(setup.top_speed_kmh * KMH) / KMH,
        )
        if following := self._unit.following:
            report.following.CopyFrom(following.report())
        return self._identity.sign(report)

    def _fix(self, burst: wire.Burst, since_ms: int) -> tuple[Fix | None, int]:
        """The new fix, if there is one, and its age."""
        if self._own_fixes is not None:
            return (self._own_fixes.pop() if self._own_fixes else None), 0
        if since_ms < burst.time_ms <= self._time_ms:
            return self._reader.burst(burst.sentences), self._time_ms - burst.time_ms
        return None, 0

    def _output(self, cab: Cab) -> wire.Cab:
        output = wire.Cab(
            train=self.train,
            trip=self.trip,
            time_ms=self._time_ms,
            valve_held=cab.brake is None,
            light=_LIGHTS[cab.light],
            vigilance_lamp=cab.lamp,
            whistle=cab.whistle,
            upper_handle=cab.upper_handle,
            brake_cause=cab.brake and cab.brake.value,
            speed_kmh=cab.speed_m_s / KMH,
            permitted_kmh=cab.permitted_m_s / KMH,
            head=_place(cab.position),
            error_m=cab.position.error_m if cab.position else None,
            offer=cab.offer and cab.offer.value,
            service_m_s2=cab.curves.service_m_s2,
            moving_block=cab.moving_block,
            lag_s=cab.curves.lag_s,
        )
        for index, target in enumerate(cab.targets):
            if index < _MOST_TARGETS or not target.speed_m_s:
                output.targets.add(
                    distance_m=target.distance_m,
                    speed_kmh=target.speed_m_s / KMH,
                    cause=target.cause.value,
                )
        if sight := cab.next:
            output.next.kind, output.next.name = sight.kind.value, sight.name
            output.next.distance_m = max(0.0, (sight.nearest_m + sight.farthest_m) / 2)
        return output


def _place(position: Position | None) -> wire.TrackPlace | None:
    if position is None:
        return None
    way = position.way
    return wire.TrackPlace(piece=way.piece, forward=way.forward, along_m=position.offset_m)
