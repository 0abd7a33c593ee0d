"""One locomotive's unit: what it senses goes in, and the state of the cab comes out.

It has no clock or socket, and is never told an aspect or where it truly is.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from strilka.onboard.alsn import Code, Decoder, Edge
from strilka.onboard.authority import Authority, Outlook, Stop
from strilka.onboard.following import Following, MovingLines, Orders
from strilka.onboard.light import CabLight, Light
from strilka.onboard.rolling import RollingGuard
from strilka.onboard.supervision import (
    KMH,
    RED_M_S,
    YELLOW_M_S,
    Cause,
    Curves,
    Target,
    tolerated_m_s,
)
from strilka.onboard.vigilance import Handles, Vigilance
from strilka.plan.track import Way
from strilka.positioning.locator import Locator, MarkReading, Position
from strilka.positioning.map import Kind, Sight, TrackMap
from strilka.positioning.odometry import COUNT_M
from strilka.telemetry.fix import Fix

_VALVE_S = 1.0
"""If the command to brake is lost, the valve's last renewal takes this long to lapse."""
_MOST_STEP_S = 5.0
_CODED_S = 5.0
_LEAST_SIGHT_M = 3000.0
_OFFER_M = 200.0
_OFFER_M_S = 20 * KMH
"""A stop can be waived from `_OFFER_M`, or once its curve is within this of the speed."""
_WAIVER_AT_STAND_S = 60.0
_ROOM_M = 15.0
_SETTLING_S = 3.0
_SETTLING_M_S2 = 0.35
"""A unit that starts on the move above a limit gives the driver time to come down to it."""
_CEILINGS = {
    Light.RED_YELLOW: Target(Cause.RED_YELLOW, 0.0, YELLOW_M_S),
    Light.RED: Target(Cause.RED, 0.0, RED_M_S),
}


@dataclass(frozen=True)
class Setup:
    length_m: float
    top_speed_m_s: float
    acceleration_m_s2: float
    brake_m_s2: float
    """The least that the emergency brake gives."""
    white: bool = False
    """Until a code is heard the light is white, and not red."""


@dataclass(frozen=True)
class Senses:
    """Edges and handles are those since the last step, in order."""

    time_s: float
    count: int
    edges: Sequence[Edge] = ()
    handles: Sequence[Handles] = ()
    mark: MarkReading | None = None
    fix: Fix | None = None
    fix_age_s: float = 0.0
    traction: bool = False
    targets: Sequence[Target] = ()
    """Given by radio. Each holds for this step alone."""


class Offer(StrEnum):
    """What the "without ALS" switch with both handles would do."""

    WHITE = "white"
    PASS = "pass"


class Cab(NamedTuple):
    light: Light
    lamp: bool
    whistle: bool
    upper_handle: bool
    """Only the upper handle answers the check in hand."""
    brake: Cause | None
    speed_m_s: float
    permitted_m_s: float
    targets: list[Target]
    """The nearest first."""
    curves: Curves
    next: Sight | None
    position: Position | None
    offer: Offer | None
    moving_block: bool
    """An authority governs the speed, and the light does not."""


class Unit:
    def __init__(
        self, chart: TrackMap, setup: Setup, seed: str = "", lines: MovingLines | None = None
    ) -> None:
        """`lines` are the plan's lines under moving block, if it has any."""
        self.locator = Locator(chart)
        self.following = Following(lines, self.locator) if lines else None
        self._setup = setup
        self._decoder = Decoder()
        self._light = CabLight(Light.WHITE if setup.white else Light.RED)
        self._vigilance = Vigilance(seed)
        self._authority = Authority(chart.track)
        self._guard = RollingGuard()
        self._handles = Handles()
        self._brake: Cause | None = None
        self._may_release = False
        self._offer: Offer | None = None
        self._stop: Stop | None = None
        self._waived: set[Way] = set()
        self._on_sight = False
        """The driver has taken over a train whose position is not known."""
        self._active_s = -math.inf
        """When it last moved, or a stop was waived."""
        self._started_s = self._now_s = math.inf
        self._first_m_s: float | None = None

    def step(self, senses: Senses) -> Cab:
        now_s, first = senses.time_s, self._started_s == math.inf
        step_s = 0.0 if first else min(now_s - self._now_s, _MOST_STEP_S)
        self._started_s, self._now_s = min(self._started_s, now_s), now_s
        self.locator.update(now_s, senses.count, senses.mark, senses.fix, senses.fix_age_s)
        speed_m_s = abs(self.locator.speed_m_s)
        if not first and self._first_m_s is None:
            self._first_m_s = min(speed_m_s, self._setup.top_speed_m_s)
        self._guard.advance(now_s, senses.count * COUNT_M, speed_m_s, senses.traction)
        for handles in senses.handles:
            self._work(handles)
        self._listen(senses.edges)
        light = self._light.shows
        if first:
            self._vigilance.start(light, now_s)
        self._vigilance.advance(
            now_s,
            light,
            moving=speed_m_s > 0 and self._brake is None,
            fast=speed_m_s > tolerated_m_s(YELLOW_M_S),
            uncoded=self._handles.without_als,
        )

        # A curve may be passed just after one step, and the answer to the next takes time too.
        setup = self._setup
        curves = Curves(setup.acceleration_m_s2, setup.brake_m_s2, _VALVE_S + 2 * step_s)
        outlook, sights = self._look(curves), self.locator.sights(setup.length_m)
        enforced = [*self._targets(outlook, sights), *senses.targets]
        orders, advice = self._orders(), []
        if orders.stop_m < math.inf:
            enforced.append(Target(Cause.AUTHORITY, orders.stop_m, 0.0))
        if not orders.lifts:  # Behind another train the rails carry no code.
            enforced += [_CEILINGS[light]] if light in _CEILINGS else []
            advice = list(self._advice(outlook))
        if not first:
            self._supervise(enforced, curves, speed_m_s, senses.traction)
        targets = sorted(enforced + advice, key=lambda each: each.distance_m)
        self._offer = self._offered(curves, speed_m_s)
        return Cab(
            light=light,
            lamp=self._may_release or self._vigilance.lamp,
            whistle=self._vigilance.whistle,
            upper_handle=self._vigilance.needs_upper,
            brake=self._brake,
            speed_m_s=speed_m_s,
            permitted_m_s=min(map(curves.permitted_m_s, targets)),
            targets=targets,
            curves=curves,
            next=next((s for s in sights if s.farthest_m > 0 and s.kind is not Kind.TURNOUT), None),
            position=self.locator.position,
            offer=self._offer,
            moving_block=orders.lifts,
        )

    def _work(self, handles: Handles) -> None:
        """Only the stroke of a handle counts, so one that is held or tied down does nothing."""
        before, self._handles = self._handles, handles
        upper = handles.upper and not before.upper
        if not upper and not (handles.lower and not before.lower):
            return
        self._vigilance.press(upper)
        if self._may_release and not self._vigilance.lamp:
            self._brake, self._may_release = None, False
            self._guard.reset()
        if all(handles):
            self._take_offer()

    def _take_offer(self) -> None:
        if self._offer is Offer.WHITE:
            self._light.ask_white(self._now_s)
        elif self._offer is Offer.PASS:
            self._active_s = self._now_s
            if self._stop:
                self._waived.add(self._stop.way)
            else:
                self._on_sight = True
        self._offer = None

    def _listen(self, edges: Sequence[Edge]) -> None:
        candidates = self.locator.candidates
        self._authority.move(candidates, self._now_s)
        for reading in self._decoder.hear(edges, self._now_s):
            self._light.hear(reading)
            self._authority.hear(reading, candidates, self._guard.standing)
        self._light.advance(self._now_s, self._decoder.latest)
        # Signals may have closed as the code went off, and the light is slow to say so.
        if self._light.heard() is None or self._decoder.is_dead(self._now_s):
            self._authority.lapse()

    def _orders(self) -> Orders:
        if self.following is None:
            return Orders()
        coded = self._light.unheard_s(self._now_s) <= _CODED_S
        return self.following.step(self._now_s, coded, Light.WHITE.below(self._light.shows))

    def _look(self, curves: Curves) -> Outlook:
        if not self._guard.standing:
            self._active_s = self._now_s
        elif self._now_s - self._active_s > _WAIVER_AT_STAND_S:
            self._waived.clear()
            self._on_sight = False
        outlook = Outlook(None, [], None)
        if candidates := self.locator.candidates:
            fastest_m_s = max(self._setup.top_speed_m_s, self.locator.fastest_m_s)
            sight_m = max(_LEAST_SIGHT_M, 3 * curves.stopping_m(fastest_m_s))
            outlook = self._authority.outlook(candidates, self._waived, sight_m)
            self._on_sight = False
        self._stop, self._waived = outlook.stop, {each.way for each in outlook.waived}
        return outlook

    def _targets(self, outlook: Outlook, sights: Sequence[Sight]) -> Iterator[Target]:
        light = self._light.shows
        yield Target(Cause.TOP_SPEED, 0.0, self._setup.top_speed_m_s)
        if not self.locator.candidates:
            yield Target(Cause.NO_POSITION, 0.0, RED_M_S if self._on_sight else 0.0)
        if self.locator.wheel_stuck:
            yield Target(Cause.NO_POSITION, 0.0, 0.0)
        if stop := outlook.stop:
            yield Target(stop.cause, stop.distance_m, 0.0, stop.name)
        for stop in outlook.waived:
            uncoded = light is Light.WHITE and stop.cause is Cause.SIGNAL
            yield Target(stop.cause, stop.distance_m, YELLOW_M_S if uncoded else RED_M_S, stop.name)
        for sight in sights:
            # No code tells how facing points lie. Their limit counts once the train is seen there.
            if sight.kind in (Kind.LIMIT, Kind.TURNOUT) and not sight.diverging:
                yield Target(Cause.LIMIT, max(0.0, sight.nearest_m), sight.limit_m_s, sight.name)

    def _advice(self, outlook: Outlook) -> Iterator[Target]:
        """The ceilings of the lights that may come next. The driver is shown them in good time."""
        heard = self._light.heard()
        if self._light.shows is not Light.RED and self._light.red_threatens(self._now_s):
            yield _CEILINGS[Light.RED]
        if heard is Code.YELLOW and outlook.last_open_m is not None:
            yield Target(Cause.RED_YELLOW, outlook.last_open_m, YELLOW_M_S)
        elif heard is not None and self._light.shows is not Light.RED_YELLOW:
            past_last_open = heard is Code.YELLOW and outlook.stop is not None
            if heard is Code.RED_YELLOW or past_last_open:
                yield _CEILINGS[Light.RED_YELLOW]

    def _supervise(
        self, targets: Sequence[Target], curves: Curves, speed_m_s: float, traction: bool
    ) -> None:
        if self._brake is not None:
            # With no room to start, each release would let a train creep on past its signal.
            room = all(each.speed_m_s or each.distance_m >= _ROOM_M for each in targets)
            self._may_release = self._guard.standing and room
        elif self._guard.rolling:
            self._brake = Cause.ROLLING
        elif self._vigilance.failed:
            self._brake = Cause.VIGILANCE
        elif speed_m_s or traction:
            slowing_s = max(0.0, self._now_s - self._started_s - _SETTLING_S)
            excused_m_s = tolerated_m_s((self._first_m_s or 0.0) - _SETTLING_M_S2 * slowing_s)
            for target in targets:
                if target.speed_m_s:
                    overruns = speed_m_s > excused_m_s and curves.overruns(target, speed_m_s)
                else:
                    overruns = curves.overruns(target, self.locator.fastest_m_s)
                if overruns:
                    self._brake = target.cause
                    return

    def _offered(self, curves: Curves, speed_m_s: float) -> Offer | None:
        if self._light.red_threatens(self._now_s):
            return Offer.WHITE
        if self._stop is None:
            lost = not self.locator.candidates and not self._on_sight
            return Offer.PASS if lost else None
        if Light.WHITE.below(self._light.shows) and speed_m_s > tolerated_m_s(RED_M_S):
            return None
        curve_m_s = curves.permitted_m_s(Target(self._stop.cause, self._stop.distance_m, 0.0))
        near = self._stop.distance_m <= _OFFER_M or curve_m_s <= speed_m_s + _OFFER_M_S
        return Offer.PASS if near else None
