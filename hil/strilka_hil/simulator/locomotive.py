"""What a fitted train has around its onboard unit: sensors, handles and the brake valve."""

import random
from collections import deque
from collections.abc import Callable

from strilka import wire
from strilka.bus.timing import NEVER
from strilka.positioning.map import TrackMap
from strilka_hil.simulator.cab_code import Coils, Current
from strilka_hil.simulator.handles import Handles
from strilka_hil.simulator.sensors import Conditions, Sensors
from strilka_hil.simulator.train import ACCELERATION_M_S2, EMERGENCY_BRAKE_M_S2, KMH, Train

RUN_UP_MS = 20_000
"""A train is placed already running, so its coils have heard the code for this long."""
_MOST_EDGES = 512
_REDS = (wire.CabLight.CAB_LIGHT_RED, wire.CabLight.CAB_LIGHT_RED_YELLOW)


class Locomotive:
    """One trip of it. Times are the railway's, but for `lapse_ms`, which is real."""

    def __init__(
        self,
        train: Train,
        trip: int,
        chart: TrackMap,
        current: Callable[[], Current | None],
        seed: int,
        time_ms: int,
    ) -> None:
        self.train, self.trip, self.faults = train, trip, train.faults
        self.reversals = train.reversals
        self.handles = Handles()
        self.cab: wire.Cab | None = None
        """The last that its unit has said. None until it has said anything."""
        self.lapse_ms = NEVER
        """When the valve applies the brake, unless it is renewed. NEVER once it has."""
        self.sentences = b""
        """What the receiver gave at the last reading."""
        self._chance = random.Random(f"{seed} {train.id} {trip}")
        self._sensors = Sensors(chart, self._chance.getrandbits(64))
        self._coils = Coils(self._chance, time_ms - RUN_UP_MS)
        self._sense_current = current
        self._current = current()
        self._edges: deque[wire.CoilEdge] = deque(maxlen=_MOST_EDGES)
        self._burst: wire.Burst | None = None
        self._setup = wire.Setup(
            length_m=train.length_m,
            top_speed_kmh=train.fastest_m_s / KMH,
            acceleration_m_s2=ACCELERATION_M_S2,
            brake_m_s2=EMERGENCY_BRAKE_M_S2,
            white=True,
        )
        self.listen(time_ms)

    @property
    def lapsed(self) -> bool:
        return self.lapse_ms == NEVER

    def take_over(self, old: "Locomotive") -> None:
        """OB-2: starting the unit again is no way to turn red into white."""
        if old.cab and old.reversals == self.reversals:
            self._setup.white = old.cab.light not in _REDS

    def listen(self, time_ms: int, joint: bool = False) -> None:
        """Call it whenever the current under the head may just have changed."""
        current = None if "code" in self.faults else self._current
        for edge_ms, on in self._coils.listen(current, time_ms):
            self._edges.append(wire.CoilEdge(time_ms=edge_ms, current=on))
        self._current = self._sense_current()
        if joint:
            self._coils.cross_joint()

    def read(self, report: wire.LocomotiveReport, now_s: float) -> None:
        """Adds itself to a report."""
        time_ms, faults = report.time_ms, self.faults
        self.listen(time_ms)
        self._sensors.conditions = Conditions(
            sky="satellites" not in faults, slippery="slip" in faults, marks="marks" not in faults
        )
        reading = self._sensors.read(self.train, now_s)
        self.sentences = "".join(f"{each}\r\n" for each in reading.sentences).encode()
        if self.sentences:
            self._burst = wire.Burst(time_ms=time_ms, sentences=self.sentences)
        if "unit" in faults:
            return
        mark = reading.mark
        report.locomotives.add(
            train=self.train.id,
            trip=self.trip,
            setup=self._setup if self.cab is None else None,
            edges=[edge for edge in self._edges if edge.time_ms <= time_ms],
            burst=self._burst,
            odometer_cm=reading.count,
            mark=mark and wire.MarkRead(mark=mark.mark, odometer_cm=mark.count),
            handles=self.handles.until(time_ms),
            traction=self.train.controls.traction,
            radio="radio" not in faults,
        )

    def hear(self, cab: wire.Cab, until_ms: int) -> None:
        """Renews the valve, and forgets what the unit has taken in."""
        self.cab, self.lapse_ms = cab, until_ms
        while self._edges and self._edges[0].time_ms <= cab.time_ms:
            self._edges.popleft()
        if self._burst and self._burst.time_ms <= cab.time_ms:
            self._burst = None
        self.handles.heard(cab.time_ms)
