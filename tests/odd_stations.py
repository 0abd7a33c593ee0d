"""Small valid plans that no engineer would draw: any track, with any signal at any joint."""

import itertools
import random

from strilka.errors import InputError
from strilka.plan.reader import parse_plan


def odd_station(seed):
    chance = random.Random(seed)
    while True:
        text = _draft(chance, f"Odd {seed}")
        try:
            parse_plan(text)
        except InputError:
            continue
        return text


def _draft(chance, name):
    points = [f"p{n}" for n in range(chance.choice((0, 1, 1, 2, 2, 3, 4, 5)))]
    pieces, kinds = _track(chance, points)
    lines = ["strilka: 1", f"name: {name}", f"aspects: {chance.choice((3, 4))}", "track:"]
    for start, end, section in pieces:
        length = chance.choice((60, 900))
        lines.append(f"  - {{from: {start}, to: {end}, section: {section}, length: {length}}}")
    chance.shuffle(points)
    pairs = [pair for pair in zip(points[::2], points[1::2], strict=False) if chance.random() < 0.4]
    for key, entries in (
        ("sections", [f"{section}: {{kind: {kind}}}" for section, kind in kinds.items()]),
        ("points", [f"{one}: {{paired: {other}}}" for one, other in pairs]),
        ("signals", list(_signals(chance, pieces, kinds))),
    ):
        lines += [f"{key}:", *(f"  {entry}" for entry in entries)] if entries else []
    return "\n".join(lines) + "\n"


def _track(chance, points):
    """Joins the legs of the points and some loose ends at random, by runs of plain track."""
    numbers = itertools.count(1)
    pieces, kinds, ends = [], {}, []
    for point in points:
        section = f"S{chance.choice(points) if chance.random() < 0.2 else point}"
        kinds[section] = chance.choice(("throat", "throat", "throat", "track"))
        for leg in ("toe", "plus", "minus"):
            ends.append(f"n{next(numbers)}")
            pieces.append((f"{point}.{leg}", ends[-1], section))
    ends += (f"n{next(numbers)}" for _ in range(len(ends) % 2 + chance.choice((0, 2, 2, 4))))
    chance.shuffle(ends)
    for start, end in list(zip(ends[::2], ends[1::2], strict=True)) or [("ring", "ring")]:
        count = chance.choice((0, 1, 1, 2, 3, 4) if points else (3, 5, 7))
        if not count:
            pieces = [(one, start if other == end else other, s) for one, other, s in pieces]
        nodes = [start, *(f"n{next(numbers)}" for _ in range(count - 1)), end] if count else []
        kind = "block"
        for one, other in itertools.pairwise(nodes):
            if chance.random() < 0.6:
                kind = chance.choice(("throat", "track", "block"))
            again = kinds and chance.random() < 0.1
            section = chance.choice(list(kinds)) if again else f"T{next(numbers)}"
            kinds.setdefault(section, kind)
            pieces.append((one, other, section))
    return pieces, kinds


def _signals(chance, pieces, kinds):
    share, sides = chance.choice((0, 0.3, 0.5, 0.5, 0.8, 1)), {}
    for start, end, section in pieces:
        for node in (start, end):
            sides.setdefault(node, []).append(section)
    for node, sections in sides.items():
        for side, into in enumerate(sections if len(set(sections)) == 2 else ()):
            if chance.random() < share:
                choices = ["entry", "route", "exit", "shunt"] + ["block"] * 4 * (
                    kinds[into] == "block"
                )
                kind = chance.choice(choices)
                shunts = ", shunt: true" if kind != "block" and chance.random() < 0.5 else ""
                yield f"{node}s{side}: {{kind: {kind}, at: {node}, into: {into}{shunts}}}"
