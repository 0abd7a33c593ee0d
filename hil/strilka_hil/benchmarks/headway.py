"""How closely one train can follow another, under each kind of block on one line (BL-5, BL-6).

The whole system runs on the virtual clock. The headway is the least interval, found by bisection,
at which the second train never has to slow down.
"""

import math
from typing import Any, NamedTuple

from strilka.bus.site import Site
from strilka.errors import InputError
from strilka.plan.headway import Headway
from strilka.plan.reader import parse_plan
from strilka.routes.derive import derive_routes
from strilka_hil.rig import Rig

PACE = 4
"""Railway seconds in a virtual one. The links' delays count that much longer."""
SPEED_KMH = (20, 160)
TRAIN_M = (20, 1500)
_SLOWED = 0.99
_WATCHED_SECTIONS = 6
_SETTLE_S = 6
_GENTLER = 1.12
_READING_S = 12
"""A unit asks for gentler braking than BL-5 counts on, and needs time to read each new code."""


class Block(NamedTuple):
    name: str
    aspects: int
    """0 for moving block."""
    sections: int
    """From one block signal to the next."""


BLOCKS = (Block("three_aspect", 3, 2), Block("four_aspect", 4, 1), Block("moving", 0, 0))


def measure(speed_kmh: float = 120, train_m: float = 600) -> dict[str, Any]:
    """A four-aspect block is one track circuit, as short as lets a lone train keep its speed."""
    for value, what, (least, most) in (
        (speed_kmh, "speed", SPEED_KMH),
        (train_m, "train", TRAIN_M),
    ):
        if not least <= value <= most:
            raise InputError.of(f"{what} is {value:g}. Give {least} to {most}.")
    least_m = Headway(4, 0, train_m, speed_kmh).least_block_m
    section_m = 100 * math.ceil((least_m * _GENTLER + speed_kmh / 3.6 * _READING_S / 2) / 100)
    result: dict[str, Any] = {"speed_kmh": speed_kmh, "train_m": train_m, "section_m": section_m}
    for block in BLOCKS:
        site = line(block, section_m, train_m)
        rule = Headway(block.aspects or 3, (block.sections or 2) * section_m, train_m, speed_kmh)
        too_close_s, enough_s = 0, math.ceil(rule.minutes * 60 * 1.25)
        if not runs_freely(site, enough_s, speed_kmh, train_m):
            raise AssertionError(f"{block.name}: a train is slowed even {enough_s} s behind")
        while enough_s - too_close_s > 1:
            trial_s = (too_close_s + enough_s) // 2
            if runs_freely(site, trial_s, speed_kmh, train_m):
                enough_s = trial_s
            else:
                too_close_s = trial_s
        result[f"{block.name}_s"] = enough_s
        if block.aspects:
            result[f"{block.name}_on_green_s"] = round(rule.minutes * 60, 1)
    return result


def describe(result: dict[str, Any]) -> str:
    lines = [
        f"Trains of {result['train_m']:g} m at {result['speed_kmh']:g} km/h. "
        f"The least interval at which the second is never slowed:"
    ]
    for name, aspects, sections in BLOCKS:
        title = f"{name.replace('_', '-')} block"
        lines.append(f"  {title:<20}{result[f'{name}_s']:>4} s")
        if aspects:
            lines[-1] += (
                f"  (blocks of {sections * result['section_m']} m; "
                f"{result[f'{name}_on_green_s']:.0f} s on green, by the formula)"
            )
    return "\n".join(lines)


def line(block: Block, section_m: int, train_m: float) -> Site:
    """Two stations of one track, so far apart that the first train never sees the second one."""
    count = 2 * (11 + math.ceil(train_m / section_m))
    pieces = [("a", "j0", "A"), (f"j{count}", "b", "B")]
    pieces += [(f"j{n}", f"j{n + 1}", f"L{n}") for n in range(count)]
    signals = {"out": ("exit", 0, "L0"), "in": ("entry", count, "B")}
    for n in range(2, count, block.sections) if block.sections else ():
        signals[f"S{n}"] = ("block", n, f"L{n}")
    kind = "automatic" if block.aspects else "moving"
    text = [
        "strilka: 1",
        f"aspects: {block.aspects or 3}",
        "stations: {West: {sections: A}, East: {sections: B}}",
        f"lines: {{L: {{section: L0, from: West, block: {kind}}}}}",
        "track:",
        *(f"- {{from: {a}, to: {b}, section: {s}, length: {section_m}}}" for a, b, s in pieces),
        "sections:",
        *(f"  {s}: {{kind: {'track' if s in 'AB' else 'block'}}}" for _, _, s in pieces),
        "signals:",
        *(f"  {name}: {{kind: {k}, at: j{n}, into: {s}}}" for name, (k, n, s) in signals.items()),
    ]
    plan = parse_plan("\n".join(text))
    return Site(plan, derive_routes(plan), PACE)


def runs_freely(site: Site, after_s: float, speed_kmh: float, train_m: float) -> bool:
    rig = Rig(site)
    network, railway = rig.network, rig.simulator.railway
    network.run(_SETTLE_S * 1000 // PACE)
    train = f"on L0 toward L1 length {train_m} speed {speed_kmh}"
    started_ms = network.now_ms
    if not (outcome := rig.do(f"train 1 {train}")).ok:
        raise AssertionError(outcome.text)
    network.run(max(0, started_ms + round(after_s * 1000 / PACE) - network.now_ms))
    if not rig.do(f"train 2 {train}").ok:
        return False
    first, second = railway.trains.values()
    least_m_s = second.top_speed_m_s * _SLOWED
    watched_s = _WATCHED_SECTIONS * site.plan.pieces[0].length_m / least_m_s
    slowed = network.run(round(watched_s * 1000 / PACE), lambda: second.speed_m_s < least_m_s)
    if first.speed_m_s < least_m_s:
        raise AssertionError("the first train was slowed")
    return not slowed
