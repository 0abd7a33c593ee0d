"""How each section finds trains (TD-2, TD-3): what the plan says, and a choice for the rest."""

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from strilka.errors import Problems
from strilka.names import Names
from strilka.plan.document import Node
from strilka.plan.fields import Fields
from strilka.plan.model import Circuit, Plan, Section, SectionId, SectionKind, SignalKind, Tone
from strilka.plan.rails import longest_m
from strilka.plan.track import Track

KEYS = ("detection", "frequency", "keying", "cycle", "feed")
CODED = tuple(Tone(hertz, ms) for hertz in (25, 50) for ms in (1600, 1860))
TONAL = tuple(Tone(hertz, ms) for hertz in (420, 480, 580, 720, 780, 4545) for ms in (125, 83))
_METHODS = {"coded": CODED, "tonal": TONAL, "axles": ()}

Neighbours = Mapping[SectionId, Mapping[SectionId, str]]
"""For each section, those that it touches, each with a joint at which it does."""


@dataclass(frozen=True)
class Wish:
    """What a plan says of one section's detection."""

    line: int
    tones: tuple[Tone, ...] | None
    """Those that it allows: none for axle counters, and None if it does not say."""
    feed: str | None


def read_wish(name: str, line: int, keys: Mapping[str, Node], fields: Fields) -> Wish:
    method = fields.choice(keys.get("detection"), f"the detection of {name}", _METHODS)
    tones = _METHODS.get(method or "")
    if method == "axles":
        for key in (key for key in KEYS[1:] if key in keys):
            message = f"section {name} counts axles, and so has no {key}. Remove it."
            fields.problems.add(keys[key].line, message)
        return Wish(line, (), None)
    for key in (key for key in ("frequency", "keying", "cycle") if key in keys):
        what = f"the {key} of {name}"
        if (value := fields.number(keys[key], what, -math.inf, math.inf)) is None:
            continue
        among = CODED + TONAL if tones is None else tones
        known = list(dict.fromkeys(n for tone in among if (n := _figure(tone, key))))
        if value in known:
            tones = tuple(tone for tone in among if _figure(tone, key) == value)
        elif known:
            listed = ", ".join(f"{each:g}" for each in known)
            near = min((abs(each - value), each) for each in known)[1]
            message = f"{what} cannot be {value:g}. Did you mean {near:g}? Choose from {listed}."
            fields.problems.add(keys[key].line, message)
        else:
            kind, other = ("coded", "cycle") if key == "keying" else ("tonal", "keying")
            message = f"section {name} is {kind}, and so has no {key}. Remove it, or give {other}."
            fields.problems.add(keys[key].line, message)
    return Wish(line, tones, fields.name(keys.get("feed"), f"the feed of {name}"))


def _figure(tone: Tone, key: str) -> float | None:
    if key == "frequency":
        return tone.frequency_hz
    if key == "cycle":
        return tone.keying_ms / 1000 if tone.coded else None
    return None if tone.coded else round(1000 / tone.keying_ms)


def neighbours(track: Track) -> Neighbours:
    found: dict[SectionId, dict[SectionId, str]] = {name: {} for name in track.plan.sections}
    for way in track.ways:
        for turn in track.onward(way):
            if (other := track.section(turn.way)) != track.section(way):
                found[track.section(way)].setdefault(other, track.head(way).name)
    return found


def equip(plan: Plan, wishes: Mapping[SectionId, Wish], problems: Problems) -> Plan:
    """Gives each section its ends and its circuit. The track must be free of errors."""
    track = Track(plan)
    ends: dict[SectionId, list[str]] = {name: [] for name in plan.sections}
    for way in track.ways:
        if all(track.section(turn.way) != track.section(way) for turn in track.onward(way)):
            ends[track.section(way)].append(track.head(way).name)
    tones = _choose_tones(plan, neighbours(track), wishes, problems)
    exits = _exits(plan)
    sections = {}
    for name, section in plan.sections.items():
        section = replace(section, ends=tuple(ends[name]))
        wish, circuit = wishes.get(name), None
        if tone := tones.get(name):
            parts = math.ceil(section.length_m / longest_m(tone.frequency_hz))
            circuit = Circuit(tone, parts, _feed(section, wish, exits, problems))
        elif wish and not section.ends:
            message = f"section {name} is a ring with no joint at which to count axles."
            problems.add(wish.line, f"{message} Give it a track circuit.")
        sections[name] = replace(section, circuit=circuit)
    return replace(plan, sections=sections)


def _choose_tones(
    plan: Plan, beside: Neighbours, wishes: Mapping[SectionId, Wish], problems: Problems
) -> dict[SectionId, Tone]:
    """Always serves next the section with the fewest tones left, so that a choice spreads along.

    One that the plan says nothing of, and whose neighbours take every tone, counts axles.
    """
    asked = {name: wish.tones for name, wish in wishes.items() if wish.tones is not None}
    left = {name: list(asked.get(name, _usual(each))) for name, each in plan.sections.items()}
    place = {name: number for number, name in enumerate(plan.sections)}
    queue = [(name not in asked, len(left[name]), place[name], name) for name in left if left[name]]
    heapq.heapify(queue)
    chosen: dict[SectionId, Tone] = {}
    served: set[SectionId] = set()
    while queue:
        if (name := heapq.heappop(queue)[-1]) in served:
            continue
        served.add(name)
        taken = {chosen[other]: other for other in beside[name] if other in chosen}
        if not left[name]:
            if name in asked:
                problems.add(wishes[name].line, _clash(name, asked[name], taken, beside, wishes))
            continue
        carriers = {tone.frequency_hz for tone in taken if not tone.coded}
        tone = chosen[name] = min(left[name], key=lambda each: each.frequency_hz in carriers)
        for other in beside[name]:
            if other not in served and tone in left[other]:
                left[other].remove(tone)
                heapq.heappush(queue, (other not in asked, len(left[other]), place[other], other))
    return chosen


def _usual(section: Section) -> tuple[Tone, ...]:
    """Low frequencies reach further, so they go where the long sections are."""
    return TONAL + CODED if section.kind is SectionKind.THROAT else CODED + TONAL


def _clash(
    name: SectionId,
    asked: tuple[Tone, ...],
    taken: Mapping[Tone, SectionId],
    beside: Neighbours,
    wishes: Mapping[SectionId, Wish],
) -> str:
    rivals = " and ".join(
        f"{taken[tone]} (line {wishes[taken[tone]].line}, {tone}) at {beside[name][taken[tone]]}"
        for tone in asked
    )
    kindred = CODED + TONAL if asked[0].coded else TONAL + CODED
    free = next((f"{tone}" for tone in kindred if tone not in taken), "axle counters")
    return f"section {name} meets {rivals}, and neighbours must differ. Give {name} {free}."


def _exits(plan: Plan) -> dict[SectionId, str]:
    """The end of each section towards which trains most likely run: one that has a signal."""
    rank = {SignalKind.SHUNT: 0, SignalKind.BLOCK: 2, SignalKind.ENTRY: 2}
    signals = sorted(plan.signals.values(), key=lambda signal: rank.get(signal.kind, 1))
    return {signal.approach: signal.at for signal in signals}


def _feed(
    section: Section, wish: Wish | None, exits: Mapping[SectionId, str], problems: Problems
) -> str:
    ends = section.ends if section.plain else ()
    if wish and wish.feed:
        if feed := Names(ends).find(wish.feed):
            return feed
        hint = f"Choose from {', '.join(ends)}." if ends else "Remove it: only plain track has one."
        problems.add(wish.line, f"the feed of {section.name} cannot be {wish.feed}. {hint}")
    return exits.get(section.name, ends[-1]) if ends else ""
