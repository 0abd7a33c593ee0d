"""One section's track circuit: what its receiver hears, and what its feed end sees (TD-2, TD-4)."""

from collections.abc import Collection, Iterable

from strilka.plan.model import Circuit, End, Section, Tone
from strilka.plan.rails import (
    DRIEST_OHM_KM,
    DROP,
    END_OHM,
    PICK_UP,
    SHUNT_OHM,
    WETTEST_OHM_KM,
    Rails,
    parallel,
)
from strilka.plan.track import Track, Way
from strilka_hil.simulator.train import Stretch

FLOODED_OHM_KM = 0.1
POOR_SHUNT_OHM = 0.5
_STEP = 0.02
"""A receiver measures no finer than this."""
_DEEP = 0.4
"""Below this it is coarser still, so that a rolling train seldom changes the vital report."""


class TrackCircuit:
    def __init__(self, section: Section, circuit: Circuit, neighbour: Tone | None) -> None:
        """A failed joint lets in the tone of `neighbour`."""
        self.section = section
        self.circuit = circuit
        self.down = False
        self.heard: tuple[tuple[Tone, float], ...] = ()
        self.feed_ohm = 0j
        self._neighbour = neighbour
        self._laid: dict[int, tuple[float, int]] = {}
        """For each piece: how far its `from` end is from the feed, and which way it runs."""
        self.sense(None, ())

    def lay(self, track: Track, pieces: Iterable[int]) -> None:
        """Plain track runs on from its feed. Branches are wired one after the other."""
        ways = [Way(piece, True) for piece in pieces]
        if self.circuit.feed:
            feed, count = End(self.circuit.feed), len(ways)
            ways = [next(w for way in ways for w in (way, way.back) if track.head(w.back) == feed)]
            while len(ways) < count:
                ways.append(track.onward(ways[-1])[0].way)
        start_m = 0.0
        for way in ways:
            end_m = start_m + track.piece(way).length_m
            self._laid[way.piece] = (start_m, 1) if way.forward else (end_m, -1)
            start_m = end_m

    def places_m(self, stretches: Iterable[Stretch]) -> Iterable[float]:
        """How far from the feed are the ends of those that lie in this section."""
        for way, low_m, high_m in stretches:
            if laid := self._laid.get(way.piece):
                yield from (laid[0] + laid[1] * low_m, laid[0] + laid[1] * high_m)

    def sense(self, axle_m: float | None, faults: Collection[str]) -> None:
        """`axle_m` is the distance from the feed to the nearest axle."""
        ballast_ohm_km = WETTEST_OHM_KM if "wet" in faults else DRIEST_OHM_KM
        if "flooded" in faults:
            ballast_ohm_km = FLOODED_OHM_KM
        part_m = self.section.length_m / self.circuit.parts
        rails = Rails(self.circuit.tone.frequency_hz, part_m, ballast_ohm_km)
        self.feed_ohm, level = rails.broken(part_m / 2) if "rail" in faults else rails.clear()
        if axle_m is not None and "shunt" not in faults:
            part = min(max(0, int(axle_m / part_m)), self.circuit.parts - 1)
            at_m = min(max(0.0, axle_m - part * part_m), part_m)
            shunt_ohm = POOR_SHUNT_OHM if "poor-shunt" in faults else SHUNT_OHM
            ohms, shunted = rails.shunted(at_m, shunt_ohm)
            level = min(level, shunted)
            if part == 0 and not ("rail" in faults and at_m > part_m / 2):
                self.feed_ohm = ohms
        heard = [(self.circuit.tone, level)]
        if "joint" in faults and self._neighbour:
            # At worst the neighbour's feed stands just across the joint from this receiver.
            load_ohm = parallel(END_OHM, self.feed_ohm)
            heard.append((self._neighbour, rails.level(load_ohm / (load_ohm + END_OHM))))
        gain = 0 if "receiver" in faults else 1
        steps = [_STEP if each >= _DEEP else _DEEP / 2 for _, each in heard]
        self.heard = tuple(
            (tone, round(gain * each / step) * step)
            for (tone, each), step in zip(heard, steps, strict=True)
        )
        self.down = self.heard[0][1] < (PICK_UP if self.down else DROP)
