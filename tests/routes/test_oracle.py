"""Route derivation against a brute-force reading of the rules that shares none of its code."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from small_stations import plan_text
from strilka.plan.reader import parse_plan
from strilka.routes.derive import derive_routes
from strilka.routes.hostility import Hostility
from strilka_hil.random_station import random_station
from support import site_of

TRAIN_SIGNALS = ("entry", "route", "exit")
OTHER = {"+": "-", "-": "+"}
LEG = {"+": "plus", "-": "minus"}


class Oracle:
    """A walk stands on a piece and heads for one of its ends, which is (name, leg or None)."""

    def __init__(self, plan):
        self.plan = plan
        self.ends = {}
        for piece in plan.pieces:
            for near, far in ((piece.start, piece.end), (piece.end, piece.start)):
                self.ends.setdefault(tuple(near), []).append((piece, tuple(far)))
        self.signals = {(s.at, s.into): s for s in plan.signals.values()}

    def kind(self, section):
        return self.plan.sections[section].kind

    def across(self, piece, node):
        return next((each for each in self.ends[node] if each[0] is not piece), None)

    def paths(self, signal, kind):
        """RT-1, RT-2: every path, as (to, end signal, sections, points, length)."""
        if self.kind(signal.into) == "block":
            return [(signal.into, None, (), {}, 0)] if kind == "train" else []
        first = next(e for e in self.ends[signal.at, None] if e[0].section == signal.into)
        return list(self.walk(kind, *first, (), {}, 0))

    def walk(self, kind, piece, head, sections, points, length):
        if sections[-1:] != (piece.section,):
            if piece.section in sections:
                return
            sections += (piece.section,)
        length += round(piece.length_m * 1000)
        name, leg = head
        if leg:
            for lie in "+-":
                partner = self.plan.points[name].partner
                if (
                    leg in ("toe", LEG[lie])
                    and name not in points
                    and points.get(partner, lie) == lie
                ):
                    (onward,) = self.ends[name, LEG[lie] if leg == "toe" else "toe"]
                    yield from self.walk(kind, *onward, sections, points | {name: lie}, length)
            return
        here, onward = piece.section, self.across(piece, head)
        there = onward and onward[0].section
        signal = self.signals.get((name, there))
        if signal and (kind == "shunt" or signal.kind in TRAIN_SIGNALS):
            yield here, signal.name, sections, points, length
        elif there and self.kind(there) == "block":
            yield there if kind == "train" else here, None, sections, points, length
        elif not there or (kind == "shunt" and there != here and self.kind(here) == "track"):
            yield here, None, sections, points, length
        else:
            yield from self.walk(kind, *onward, sections, points, length)

    def paired(self, points):
        partners = {self.plan.points[point].partner: lie for point, lie in points.items()}
        return {point: lie for point, lie in (partners | dict(points)).items() if point}

    def guards(self, route, piece, head, seen):
        """RT-4: the points that could lead away, going out along one piece."""
        name, leg = head
        if (piece, head) in seen or (leg and name in route.points):
            return
        seen = seen | {(piece, head)}
        if leg in ("plus", "minus"):
            away = "-" if leg == "plus" else "+"
            if self.paired(route.points).get(name, away) == away:
                yield name, away
                return
            onward = self.ends[name, "toe"]
        elif leg:
            onward = self.ends[name, "plus"] + self.ends[name, "minus"]
        else:
            beyond = self.across(piece, head)
            stops = not beyond or (name, piece.section) in self.signals
            onward = [] if stops or self.kind(beyond[0].section) == "block" else [beyond]
        for each in onward:
            yield from self.guards(route, *each, seen)

    def wishes(self, route):
        """Each (protected point, flank point, position)."""
        return [
            (point, *guard)
            for point, lie in route.points.items()
            for guard in self.guards(route, *self.ends[point, LEG[OTHER[lie]]][0], frozenset())
            if guard[0] not in self.paired(route.points)
        ]

    def hostile(self, one, other):
        """RT-5, RT-6, with no regard to flank points, which RT-4 says must change nothing."""
        theirs = self.paired(other.points)
        if any(theirs.get(point, lie) != lie for point, lie in self.paired(one.points).items()):
            return True
        shared = set(one.sections) & set(other.sections)
        if (
            len(shared) == 1
            and one.kind == other.kind == "shunt"
            and {one.to} == {other.to} == shared
        ):
            track = self.plan.sections[one.to]
            sides = {(self.plan.signals[r.start].approach, *r.sections)[-2] for r in (one, other)}
            return not (track.kind == "track" and track.plain and len(sides) == 2)
        return bool(shared)


def tangle(seed):
    """Points and plain track joined at random: loops, diamonds and pairs that nobody would lay."""
    rng = random.Random(seed)
    track, ends = [], []
    count = rng.randint(3, 8)
    for point in range(count):
        section = f"S{rng.randint(0, point) if rng.random() < 0.15 else point}"
        ends += [(f"{point}.{leg}", section) for leg in ("toe", "plus", "minus")]
    for index in range(rng.randint(2, 7)):
        section = f"{rng.choice('TTXL')}{index}"
        track.append(f"e{index} m{index} {section}")
        ends += [(f"e{index}", section), (f"m{index}", section)][: rng.choice([1, 2, 2])]
    rng.shuffle(ends)
    signals = []
    for index, (end, section) in enumerate(ends):
        track.append(f"{end} j{index // 2} {section} {rng.choice([10, 10, 25, 60])}")
        if index ^ 1 < len(ends) and ends[index ^ 1][1] != section and rng.random() < 0.35:
            kind = rng.choice([*TRAIN_SIGNALS, "shunt"])
            signals.append(f"G{index} {kind} j{index // 2} {section} {rng.choice(['', 'shunt'])}")
    points = rng.sample(range(count), 2 * rng.randint(0, count // 2))
    pairs = ";".join(f"{a} {b}" for a, b in zip(points[::2], points[1::2], strict=True))
    extra = f"variants: {rng.choice([0, 1, 3])}"
    return parse_plan(plan_text(";".join(track), ";".join(signals), pairs=pairs, extra=extra))


def plan_named(name):
    kind, _, seed = name.partition(" ")
    if kind == "tangle":
        return tangle(int(seed))
    return parse_plan(random_station(int(seed))) if kind == "random" else site_of(name).plan


def merit(path):
    return [*path[3].values()].count("-"), path[4]


def check_paths(oracle, table):
    plan = oracle.plan
    for signal in plan.signals.values():
        for kind, starts in (("train", signal.kind in TRAIN_SIGNALS), ("shunt", signal.shunts)):
            paths = sorted(oracle.paths(signal, kind), key=merit) if starts else []
            routes = [r for r in table.by_start.get(signal.name, ()) if r.kind == kind]
            assert {(r.to, r.end_signal) for r in routes if r.end_signal} == {
                path[:2] for path in paths if path[1]
            }
            assert {route.to for route in routes} == {path[0] for path in paths}
            for to in {route.to for route in routes}:
                every = {(p[1], p[2], *p[3].items()): merit(p) for p in paths if p[0] == to}
                ending = [route for route in routes if route.to == to]
                kept = [(r.end_signal, r.sections, *r.points.items()) for r in ending]
                assert len(set(kept)) == len(kept)
                best = plan.variants + 1
                assert [every[key] for key in kept][:best] == list(every.values())[:best]
                assert [route.main for route in ending] == [True] + [False] * (len(kept) - 1)


def check_hostility_and_flanks(oracle, table):
    routes = table.routes
    hostile = {route: set() for route in routes}
    for one, other in combinations(routes, 2):
        if oracle.hostile(one, other):
            hostile[one].add(other)
            hostile[other].add(one)
    derived = Hostility(oracle.plan, routes)
    wishes = {route: oracle.wishes(route) for route in routes}
    wants = {
        route: {
            setting
            for point, lie in [*route.points.items(), *(wish[1:] for wish in wishes[route])]
            for setting in oracle.paired({point: lie}).items()
        }
        for route in routes
    }
    for index, route in enumerate(routes):
        assert set(derived.of(index)) == hostile[route], route.id
        wanted = set().union(*(wants[other] for other in routes if other not in hostile[route]))
        kept = {point: lie for _, point, lie in wishes[route] if (point, OTHER[lie]) not in wanted}
        assert route.locks == oracle.paired(kept | route.points), route.id
        assert set(route.signals_alone) == {own for own, p, _ in wishes[route] if p not in kept}


NAMES = ["lisova", "stepova", *(f"{k} {seed}" for seed in range(25) for k in ("tangle", "random"))]


@pytest.mark.parametrize("name", [*NAMES, "helsinki"])
def test_derivation_agrees_with_brute_force(name):
    """RT-1, RT-2, RT-3, RT-4, RT-5, RT-6."""
    plan = plan_named(name)
    table = derive_routes(plan)
    check_paths(Oracle(plan), table)
    check_hostility_and_flanks(Oracle(plan), table)


@pytest.mark.long
@pytest.mark.parametrize(("kind", "count"), [("tangle", 600), ("random", 150)])
def test_many_more_stations(kind, count):
    """RT-1, RT-2, RT-3, RT-4, RT-5, RT-6."""
    for seed in range(25, count):
        test_derivation_agrees_with_brute_force(f"{kind} {seed}")


def test_the_tangles_hold_the_hard_cases():
    routes = [route for seed in range(30) for route in derive_routes(tangle(seed)).routes]
    assert sum(not route.main for route in routes) > 10
    assert sum(bool(route.flank) for route in routes) > 10
    assert sum(bool(route.signals_alone) for route in routes) > 10


@pytest.mark.parametrize("name", [*NAMES[:22], "helsinki"])
def test_the_order_and_direction_of_pieces_change_nothing(name):
    """RT-3."""
    plan, rng = plan_named(name), random.Random(name)
    pieces = [rng.choice([p, replace(p, start=p.end, end=p.start)]) for p in plan.pieces]
    rng.shuffle(pieces)
    assert derive_routes(replace(plan, pieces=tuple(pieces))).digest == derive_routes(plan).digest
