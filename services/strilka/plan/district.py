"""Reads a plan's `stations` and `lines`. Both only name and adjust what the track implies."""

from dataclasses import replace

from strilka.names import Names, fold, slug
from strilka.plan.document import Node
from strilka.plan.fields import Fields
from strilka.plan.model import LineEnd, Plan, SectionId, SectionKind, SignalKind
from strilka.plan.stations import Stretch, line_ends, stretches, yards
from strilka.plan.track import Track

MOST_STATIONS = 32
_BLOCKS = ("automatic", "semi-automatic", "moving")


def read_district(plan: Plan, stations: Node | None, lines: Node | None, fields: Fields) -> Plan:
    """The track of `plan` must be free of errors."""
    track = Track(plan)
    named = _stations(track, stations, fields)
    station_of = {section: name for name, sections in named.items() for section in sections}
    return replace(plan, stations=named, ends=tuple(_ends(track, station_of, lines, fields)))


def _section(plan: Plan, node: Node | None, what: str, fields: Fields) -> SectionId | None:
    if (typed := fields.name(node, f"a section of {what}")) is None or node is None:
        return None
    if (name := plan.section_names.find(typed)) is None:
        message = f"{what} names section {typed}, which is not in the track."
        fields.problems.add(node.line, message + fields.hint(typed, plan.section_names))
    return name


def _stations(track: Track, node: Node | None, fields: Fields) -> dict[str, tuple[SectionId, ...]]:
    plan, declared = track.plan, {}
    for name, line, body in fields.named(node, "station"):
        what = f"station {name}"
        listed = fields.record(body, what, ("sections",)).get("sections")
        items = [] if listed is None else [listed] if listed.items is None else listed.items
        sections = [s for item in items if (s := _section(plan, item, what, fields))]
        if on_line := [s for s in sections if plan.sections[s].kind is SectionKind.BLOCK]:
            message = f"{what} names {on_line[0]}, which is on the line. Name one of its tracks."
            fields.problems.add(line, message)
        elif listed is not None and not items:
            fields.problems.add(line, f"{what} needs a section, such as one of its tracks.")
        elif sections:
            declared[name] = (line, sections)
    groups = yards(track, [sections for _, sections in declared.values()])
    if len(groups) > MOST_STATIONS:
        fields.problems.add(
            1, f"the plan has {len(groups)} stations. Give at most {MOST_STATIONS}."
        )
    found: dict[str, tuple[SectionId, ...]] = {}
    slugs: dict[str, str] = {}
    taken = {slug(name) for name in declared}
    for number, group in enumerate(groups or [[]], 1):
        names = [name for name, (_, sections) in declared.items() if sections[0] in group]
        for other in names[1:]:
            message = f"stations {names[0]} and {other} have no block section between them."
            fields.problems.add(declared[other][0], f"{message} Make them one, or add a line.")
        name = names[0] if names else plan.name if len(groups) < 2 else _numbered(number, taken)
        if (other := slugs.setdefault(slug(name), name)) != name:
            line = declared.get(name, declared.get(other, (1,)))[0]
            fields.problems.add(line, f"two stations would be called {slug(name)}. Rename {name}.")
        found[name] = tuple(group)
    return found


def _numbered(number: int, taken: set[str]) -> str:
    while slug(name := f"Station {number}") in taken:
        number += 1
    taken.add(slug(name))
    return name


def _ends(
    track: Track, station_of: dict[SectionId, str], node: Node | None, fields: Fields
) -> list[LineEnd]:
    lines = stretches(track)
    line_of = {track.section(way): stretch for stretch in lines for way in stretch.ways}
    declared: dict[Stretch, tuple[str, Stretch, str]] = {}
    for name, line, body in fields.named(node, "line"):
        what = f"line {name}"
        keys = fields.record(body, what, ("section",), ("block", "from"))
        block = fields.choice(keys.get("block"), "block", _BLOCKS) or "automatic"
        if (section := _section(track.plan, keys.get("section"), what, fields)) is None:
            continue
        if (stretch := line_of.get(section)) is None:
            message = f"{what} names {section}, which is not on a line between two station limits."
            fields.problems.add(line, f"{message} Name one of its block sections.")
        elif stretch in declared:
            fields.problems.add(line, f"{what} is line {declared[stretch][0]} again. Keep one.")
        else:
            usual = _usual(stretch, keys.get("from"), station_of, what, fields)
            declared[stretch] = (name, usual, block)
            signals = [
                s for way in (*usual.ways, *usual.back.ways) if (s := track.signal_ahead(way))
            ]
            between = [s.name for s in signals if s.kind is SignalKind.BLOCK]
            if block == "semi-automatic" and between:
                message = f"{what} holds one train at a time, but has block signal {between[0]}."
                fields.problems.add(line, f"{message} Remove it, or make the block automatic.")
            if block == "moving" and (fault := _unfit_for_moving(track, usual, station_of)):
                fields.problems.add(line, f"{what} has moving block, but {fault}")
    taken = {fold(name) for name, _, _ in declared.values()}
    ends: list[LineEnd] = []
    for stretch in lines:
        name = track.section(stretch.ways[0])
        title, usual, block = declared.get(stretch, (name, stretch, "automatic"))
        while stretch not in declared and fold(title) in taken:
            title += "'"
        taken.add(fold(title))
        ends += line_ends(track, usual, station_of, title, block)
    return ends


def _unfit_for_moving(
    track: Track, stretch: Stretch, station_of: dict[SectionId, str]
) -> str | None:
    if station_of[stretch.inside] == station_of[stretch.far_inside]:
        return f"both its ends are in {station_of[stretch.inside]}. Make the block automatic."
    for view in (stretch, stretch.back):
        before = track.onward(view.ways[0].back)[0].way.back
        for way in (before, *view.ways[:-1]):
            signal = track.signal_ahead(way)
            if signal and (way != before or signal.kind is SignalKind.BLOCK):
                return f"signal {signal.name} stands on it. Remove it, or make the block automatic."
    return None


def _usual(
    stretch: Stretch, node: Node | None, station_of: dict[SectionId, str], what: str, fields: Fields
) -> Stretch:
    if (typed := fields.name(node, f"'from' of {what}")) is None or node is None:
        return stretch
    views = {station_of[view.inside]: view for view in (stretch.back, stretch)}
    if (station := Names(views).find(typed)) is None:
        message = f"{what} does not begin at {typed}. Choose from {', '.join(views)}."
        fields.problems.add(node.line, message)
    return views.get(station or "", stretch)
