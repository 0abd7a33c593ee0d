"""Puts a plan through its paces: each of its routes in turn, or a seeded spell of disorder."""

import random
from collections.abc import Callable
from functools import lru_cache

from strilka.bus.site import Site
from strilka.language.tokens import quote
from strilka.plan.model import LineEnd, Plan, Position, SectionKind, Signal
from strilka.plan.track import Track
from strilka.routes.model import Route, RouteKind
from strilka_hil.rig import Rig

_LONGEST_TRIP_S = 1200


def findings(rig: Rig) -> list[str]:
    simulation = rig.desk.picture.simulation(rig.desk_ms)
    return [each.text for each in simulation.findings] if simulation else ["no referee is heard"]


def route_line(route: Route) -> str:
    via = "".join(f" {quote(lie + point)}" for point, lie in route.points.items())
    verb = "route" if route.kind is RouteKind.TRAIN else "shunt"
    return f"{verb} {quote(route.start)} {quote(route.to)}{' via' * bool(via)}{via}"


def start_train(rig: Rig, name: str, signal: Signal, speed_kmh: int, length_m: float = 40) -> bool:
    """Starts a train towards a signal, wholly within the section before it."""
    approach = rig.site.plan.sections[signal.approach]
    length_m = max(1, min(length_m, approach.length_m / (2 + 2 * len(approach.points))))
    place = f"on {quote(signal.approach)} toward {quote(signal.into)}"
    return rig.do(f"train {name} {place} length {length_m:.1f} speed {speed_kmh}").ok


def travel(rig: Rig, route: Route) -> list[str]:
    """Sets a route, runs a train over it and sees it released. Returns all that went wrong."""
    plan, picture = rig.site.plan, rig.desk.picture
    signal = plan.signals[route.start]

    def comes_true(condition: Callable[[], bool], within_s: float) -> bool:
        # Each condition is on relays alone, so it is judged only when they have changed.
        judge = lru_cache(maxsize=1)(lambda *_: condition())
        within_ms = int(within_s * 1000 / rig.site.speed)
        return rig.network.run(within_ms, lambda: judge(*[p.relays for p in picture.stations]))

    def released(sections: tuple[str, ...]) -> bool:
        return not any(picture.is_up("section", name, "locked") for name in sections)

    _lay_approach(rig, signal)
    if not (outcome := rig.do(route_line(route))).ok:
        return [outcome.text]
    if not comes_true(lambda: picture.is_up("signal", route.start, "open"), 15):
        return [f"{route.id}: the signal did not open"]
    if not picture.is_up("route", route.id, "set"):
        return [f"{route.id}: another route was set"]
    rig.do("wait 1")
    room_m = plan.sections[route.to].length_m
    if not start_train(rig, "T", signal, speed_kmh=60, length_m=40 if room_m > 100 else 1):
        return [f"{route.id}: no train could be started"]
    # A train that comes to rest among points holds their section for as long as it stands there.
    stays = route.sections[-1:] == (route.to,) and not plan.sections[route.to].plain
    behind = route.sections[:-1] if stays else route.sections
    wrong = []
    if not comes_true(
        lambda: released(behind) and not picture.is_up("section", route.to, "clear"),
        _LONGEST_TRIP_S,
    ):
        wrong.append(f"{route.id}: not released behind the train")
    if stays:
        wrong += _move_on(rig, route)
    rig.do("remove T")
    rig.do(f"wait {plan.timings.clear_s + 2}")
    if not released(route.sections) or picture.is_up("signal", route.start, "open"):
        wrong.append(f"{route.id}: still locked, or open, with the train gone")
    return wrong + findings(rig)


def _lay_approach(rig: Rig, signal: Signal) -> None:
    """Throws the points of the section before a signal, so that they lead up to it."""
    track = Track(rig.site.plan)
    way, thrown = track.before(signal.name).back, False
    while (turns := track.onward(way)) and track.section(turns[0].way) == signal.approach:
        way, point, lie = turns[0]
        if point and lie and rig.desk.picture.detection(point) != lie.leg:
            thrown |= rig.do(f"throw {quote(point)} {lie.leg}").ok
    if thrown:
        rig.do(f"wait {rig.site.plan.timings.throw_s + 1}")


def _move_on(rig: Rig, route: Route) -> list[str]:
    """A train route that ends among points is done only when the train goes past its end."""
    if route.kind is RouteKind.TRAIN and route.end_signal:
        beyond = quote(rig.site.plan.signals[route.end_signal].into)
        return [o.text for o in map(rig.do, (f"occupy {beyond}", f"clear {beyond}")) if not o.ok]
    return []


def random_command(site: Site, chance: random.Random) -> str:
    """Something that an operator might ask of the interlocking, wisely or not.

    It is never a responsible command, for those waive what keeps trains safe.
    """
    plan = site.plan
    signal = quote(chance.choice([*plan.signals]))
    lines = [f"cancel {signal}", f"open {signal}", f"open {signal}"]
    if site.table.routes:
        route = chance.choice(site.table.routes)
        lines += [route_line(route)] * 6
        if route.kind is RouteKind.TRAIN:
            lines.append(route_line(route).replace("route", "lock", 1))
    if plan.points:
        point = quote(chance.choice([*plan.points]))
        lines += [f"throw {point} {chance.choice([*Position]).leg}"] * 2
    lines += [chance.choice(_protections(plan, chance))] * 2
    if plan.ends:
        lines += [_for_line(chance.choice(plan.ends), chance)] * 2
    return chance.choice(lines)


def _protections(plan: Plan, chance: random.Random) -> list[str]:
    """RT-17, SG-4. Each is lifted more often than it is put on, so that trains still run."""
    lift = chance.random() < 0.75
    un = "un" * lift
    lines = [f"{un}block signal {quote(chance.choice([*plan.signals]))}"]
    if plan.stations:
        supply = chance.choice(("day", "night", "blackout"))
        lines.append(f"lamps {supply} at {quote(chance.choice([*plan.stations]))}")
    if inside := [each for each in plan.sections.values() if each.kind is not SectionKind.BLOCK]:
        section = chance.choice(inside)
        lines.append(f"{un}block section {quote(section.name)}")
        if section.kind is SectionKind.TRACK:
            lines.append(f"{un}fence {quote(section.name)}")
    if plan.points:
        point = quote(chance.choice([*plan.points]))
        lines += [
            f"{un}block point {point}",
            f"{'take' if lift else 'give'} point {point}",
            f"throw {point} {chance.choice([*Position]).leg} local",
            f"acknowledge point {point}",
        ]
    return lines


def _for_line(end: LineEnd, chance: random.Random) -> str:
    verb = chance.choice(("turn", "consent", "arrival")) if end.semi_automatic else "turn"
    return f"{verb} {quote(end.sections[0])} at {quote(end.station)}"


def random_fault(site: Site, chance: random.Random) -> tuple[str, str]:
    """A fault in the field that a sound interlocking survives, and the line that mends it."""
    plan = site.plan
    section, signal = quote(chance.choice([*plan.sections])), quote(chance.choice([*plan.signals]))
    lamp = chance.choice(("red", "yellow", "green", "white", "red-main", "green-main"))
    faults = [
        (f"occupy {section}", f"clear {section}"),
        (f"fail section {section} rail", f"repair section {section}"),
        (f"fail section {section} shunt", f"repair section {section}"),
        (f"fail signal {signal} {lamp}", f"repair signal {signal}"),
    ]
    if plan.points:
        point = quote(chance.choice([*plan.points]))
        faults += [
            (f"fail point {point} {f}", f"repair point {point}") for f in ("detection", "jam")
        ]
    return chance.choice(faults)


def disorder(rig: Rig, seed: int, steps: int) -> list[str]:
    """Random commands, faults and trains. Returns the referee's findings."""
    chance, site = random.Random(seed), rig.site
    between = {section for end in site.plan.ends for section in end.sections}
    entries = [
        signal
        for signal in site.plan.signals.values()
        if site.plan.sections[signal.approach].kind is SectionKind.BLOCK and signal.starts_trains
        if signal.approach not in between  # Only a departure may put a train there (BL-3).
    ]
    repairs: list[str] = []
    for step in range(steps):
        roll = chance.random()
        if site.plan.ends and roll < 0.2:
            _send_off(rig, str(step), chance)
        elif roll < 0.5:
            rig.do(random_command(site, chance))
        elif roll < 0.7:
            _help_a_train(rig, chance)
        elif roll < 0.76 and entries and len(repairs) < 3:
            signal = chance.choice(entries)
            if rig.desk.picture.is_up("section", signal.approach, "steady"):
                length_m = chance.choice((20, 150, 600))
                start_train(rig, str(step), signal, chance.choice((40, 80)), length_m)
        elif roll < 0.84:
            fault, repair = random_fault(site, chance)
            rig.do(fault)
            if fault.endswith("shunt"):
                rig.do(f"wait {chance.uniform(0, 1.5):.1f}")  # TD-1 promises no more than 3 s.
                rig.do(repair)
            else:
                repairs.append(repair)
        elif repairs:
            rig.do(repairs.pop(chance.randrange(len(repairs))))
        rig.do(f"wait {chance.choice((0, 1, 5, 20))}")
    return findings(rig)


def _help_a_train(rig: Rig, chance: random.Random) -> None:
    """Sets a route for some train, as pure chance seldom would."""
    simulation = rig.desk.picture.simulation(rig.desk_ms)
    under = {train.section for train in simulation.trains} if simulation else set()
    signals = rig.site.plan.signals
    if routes := [r for r in rig.site.table.routes if signals[r.start].approach in under]:
        rig.do(route_line(chance.choice(routes)))


def _send_off(rig: Rig, name: str, chance: random.Random) -> None:
    """Asks for a departure onto a line between two stations, whatever is on that line."""
    plan, picture = rig.site.plan, rig.desk.picture
    end = chance.choice(plan.ends)
    routes = [
        route
        for route in rig.site.table.routes
        if route.to == end.sections[0] and route.sections[-1:] == (end.inside,)
        if plan.sections[plan.signals[route.start].approach].kind is SectionKind.TRACK
    ]
    if not routes:
        return
    route = chance.choice(routes)
    signal = plan.signals[route.start]
    if end.semi_automatic:
        for verb in ("arrival", "consent"):
            rig.do(f"{verb} {quote(end.sections[-1])} at {quote(end.far_station)}")
    if (
        rig.do(route_line(route)).ok
        and picture.is_up("section", signal.approach, "steady")
        and not picture.is_up("section", signal.approach, "locked")
    ):
        start_train(rig, name, signal, speed_kmh=80)
