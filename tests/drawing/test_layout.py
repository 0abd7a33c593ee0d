"""The drawing's geometry, on real stations, on awkward ones, and on tangles."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise

import pytest

from strilka.drawing.layout import lay_out
from strilka.drawing.model import CAPTION_SCALE, LANE_PX, SIGNAL_PX, text_px
from strilka.plan.reader import parse_plan, read_plan
from strilka_hil.random_station import random_line, random_station
from support import station_path


def plan_of(*pieces, rest=""):
    rows = (
        "  - {{from: {}, to: {}, section: {}, length: 100}}\n".format(*piece.split())
        for piece in pieces
    )
    return parse_plan("strilka: 1\nname: Test\ntrack:\n" + "".join(rows) + rest)


AWKWARD = {
    "one piece": ("a b A",),
    "ring": ("a b A", "b c B", "c a C"),
    "ring in one section": ("a b A", "b a A"),
    "balloon": ("a b A", "b 1.toe P", "1.plus c P", "c d L", "d 1.minus P"),
    "oval with a siding": ("1.plus a P", "a b L", "b 1.toe P", "1.minus c P", "c d S"),
    "triangle": (
        *("a 1.toe P", "b 2.toe Q", "c 3.toe R"),
        *("1.plus d P", "d 2.plus Q", "1.minus e P", "e 3.plus R", "2.minus f Q", "f 3.minus R"),
    ),
    "diamond": (
        *("a b A", "b c X", "c d B"),
        *("e f C", "f g X", "g h D"),
    ),
    "figure of eight": ("a b X", "b c A", "c d X", "d a B"),
    "scissors": (
        *("a 1.toe P", "1.plus b P", "b 2.plus Q", "2.toe c Q"),
        *("d 3.toe R", "3.plus e R", "e 4.plus S", "4.toe f S"),
        *("1.minus g P", "g h X", "h 4.minus S", "3.minus i R", "i j X", "j 2.minus Q"),
    ),
    "apart": ("a b A", "b c B", "d e C"),
}


def tangle(seed):
    """Points whose legs are joined at random, which seldom lies flat or has a direction."""
    chance = random.Random(seed)
    count = chance.randint(1, 9)
    ends = [(f"{n}.{leg}", f"S{n}") for n in range(count) for leg in ("toe", "plus", "minus")]
    ends += [(f"end{n}", f"E{n}") for n in range(count % 2 + 2 * chance.randint(0, 3))]
    chance.shuffle(ends)
    pieces, signals = [], []
    for n, ((start, first), (end, last)) in enumerate(zip(ends[::2], ends[1::2], strict=True)):
        pieces.append(f"{start} a{n} {first}")
        if first != last and chance.random() < 0.5:
            pieces.append(f"a{n} {end} {last}")
            continue
        pieces += [f"a{n} b{n} T{n}", f"b{n} {end} {last}"]
        for node, into in ((f"a{n}", first), (f"b{n}", last), (f"b{n}", f"T{n}")):
            if chance.random() < 0.4:
                name = f"М{len(signals)}{'Ш' * chance.randint(0, 5)}"
                signals.append(f"  {name}: {{kind: shunt, at: {node}, into: {into}}}\n")
    return plan_of(*pieces, rest="signals:\n" + "".join(signals) if signals else "")


def boxes(drawing):
    for label in drawing.labels:
        (x, y), half = label.centre, text_px(label.name) / 2
        yield label, (x - half, y - 7, x + half, y + 7)
    for caption in drawing.captions:
        (x, y), half = caption.centre, CAPTION_SCALE * text_px(caption.name) / 2
        yield caption, (x - half, y - 10, x + half, y + 10)
    for mast in drawing.masts:
        left, right = sorted((mast.foot.x, mast.foot.x + mast.heading * SIGNAL_PX))
        y = mast.foot.y + mast.heading * LANE_PX
        yield mast, (left, y - 7, right, y + 7)


def segments(drawing):
    return [
        (stroke, a, b)
        for stroke in drawing.strokes
        for part in stroke.parts
        for a, b in pairwise(part)
    ]


def ends_of(stroke):
    return stroke.line[0], stroke.parts[-1][-1]


def runs_through(a, b, box):
    low, high = 0, 1
    for start, end, least, most in ((a.x, b.x, box[0], box[2]), (a.y, b.y, box[1], box[3])):
        if start == end:
            if not least < start < most:
                return False
        else:
            one, other = sorted(((least - start) / (end - start), (most - start) / (end - start)))
            low, high = max(low, one), min(high, other)
    return low < high


def meeting(a, b, c, d):
    """Where two segments meet, if they do. They must not lie along each other."""
    (ux, uy), (vx, vy), (wx, wy) = ((q.x - p.x, q.y - p.y) for p, q in ((a, b), (c, d), (a, c)))
    turn = ux * vy - uy * vx
    if abs(turn) < 1e-6:
        if abs(ux * wy - uy * wx) < 1e-6:
            assert min(b.x, d.x) <= max(a.x, c.x), "track lies on track"
        return None
    s, t = (wx * vy - wy * vx) / turn, (wx * uy - wy * ux) / turn
    inside = min(s, t) >= -1e-9 and max(s, t) <= 1 + 1e-9
    return (a.x + s * ux, a.y + s * uy) if inside else None


def check(plan):
    drawing = lay_out(plan)
    assert {w.piece for s in drawing.strokes for w in s.ways} == set(range(len(plan.pieces)))
    assert sorted(fork.name for fork in drawing.forks) == sorted(plan.points)
    assert sorted(mast.name for mast in drawing.masts) == sorted(plan.signals)
    named = {"section": plan.sections, "point": plan.points, "signal": plan.signals}
    for kind, names in {**named, "crossing": plan.crossings}.items():
        assert {label.name for label in drawing.labels if label.kind == kind} == set(names)

    for (one, a), (other, b) in combinations(boxes(drawing), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (one, other)
    lines = segments(drawing)
    for thing, box in boxes(drawing):
        assert min(box) >= 0 and box[2] <= drawing.width and box[3] <= drawing.height
        assert not any(runs_through(a, b, box) for _, a, b in lines), thing

    # Track meets track only at the ends of both, or under a bridge.
    bridges = [mark.at for mark in drawing.marks if mark.kind == "bridge"]
    for (one, a, b), (other, c, d) in combinations(lines, 2):
        if one is not other and (spot := meeting(a, b, c, d)):
            shared = set(ends_of(one)) & set(ends_of(other))
            assert any(math.dist(spot, each) < 0.01 for each in (*shared, *bridges)), (one, other)

    def sections_at(spot):
        return Counter(s.section for s in drawing.strokes if spot in ends_of(s))

    for fork in drawing.forks:
        assert sections_at(fork.at) == {plan.points[fork.name].section: 3}
    for mast in drawing.masts:
        signal, end = plan.signals[mast.name], 0 if mast.heading > 0 else -1
        assert [s.section for s in drawing.strokes if ends_of(s)[end] == mast.foot] == [signal.into]
    at_node = {}
    for piece in plan.pieces:
        for end in (piece.start, piece.end):
            if not end.leg:
                at_node.setdefault(end.name, []).append(piece.section)
    at_nodes = (m for m in drawing.marks if m.kind in ("joint", "buffer", "edge"))
    marked = {m.node: sections_at(m.at) for m in at_nodes}
    assert marked == {n: Counter(s) for n, s in at_node.items() if len(set(s)) == len(s)}

    # Only the line is cut, and each letter joins the two sides of one cut.
    letters = {m.at: m.node for m in drawing.marks if m.kind == "fold"}
    cuts = [(s, a[-1], b[0]) for s in drawing.strokes for a, b in pairwise(s.parts)]
    assert len(letters) == 2 * len(cuts) == 2 * len(set(letters.values()))
    for stroke, end, start in cuts:
        assert plan.sections[stroke.section].kind == "block" and letters[end] == letters[start]
    return drawing


def bridges(drawing):
    return sum(mark.kind == "bridge" for mark in drawing.marks)


def rows_of(drawing):
    return {label.name: label.centre.y for label in drawing.labels if label.kind == "section"}


def assert_diamonds_cross(drawing, count):
    """Four strokes end at a diamond, and the track that comes from above leaves below."""
    ends = {}
    for stroke in drawing.strokes:
        for at, near in (stroke.line[:2], stroke.line[:-3:-1]):
            ends.setdefault(at, []).append((near.x > at.x, near.y, stroke.ways[0].piece))
    diamonds = [sorted(legs) for legs in ends.values() if len(legs) == 4]
    assert len(diamonds) == count
    for upper_left, lower_left, upper_right, lower_right in diamonds:
        assert (upper_left[2], lower_left[2]) == (lower_right[2], upper_right[2])


@pytest.mark.parametrize("name", ["lisova", "stepova", "helsinki", "crossing-163", "seven-blocks"])
def test_real_stations_lie_flat(name):
    drawing = check(read_plan(station_path(name)))
    assert bridges(drawing) == 0
    assert_diamonds_cross(drawing, 7 if name == "helsinki" else 0)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plans_lie_flat(name):
    drawing = check(plan_of(*AWKWARD[name]))
    assert bridges(drawing) == 0
    assert_diamonds_cross(drawing, int(name in ("diamond", "scissors", "figure of eight")))


@pytest.mark.parametrize("seed", range(60))
def test_random_stations_lie_flat(seed):
    assert bridges(check(parse_plan(random_station(seed)))) == 0


@pytest.mark.parametrize("seed", range(25))
def test_random_lines_are_folded_and_their_stations_named(seed):
    plan = parse_plan(random_line(seed))
    assert [caption.name for caption in check(plan).captions] == list(plan.stations)


def test_the_demonstration_has_a_band_for_each_station():
    drawing = check(read_plan(station_path("demo")))
    rows, names = rows_of(drawing), {each.name: each.centre.y for each in drawing.captions}
    assert names["Verbova"] < rows["4ПВ"] < names["Kalynova"] < rows["4ПК"] < names["Ternova"]
    assert rows["3ПВ"] < rows["1ПВ"] == rows["Н1Б"] < rows["2ПВ"] < rows["4ПВ"]
    assert drawing.width < 1200 and drawing.height < 700


@pytest.mark.parametrize("seed", range(100))
def test_any_tangle_is_drawn_legibly(seed):
    check(tangle(seed))


@pytest.mark.parametrize("seed", range(8))
def test_stepova_is_drawn_the_same_from_pieces_in_any_order_and_direction(seed):
    chance = random.Random(seed)
    lines = station_path("stepova").read_text(encoding="utf-8").splitlines()
    places = [n for n, line in enumerate(lines) if line.startswith("  - {from")]
    pieces = chance.sample([lines[n] for n in places], len(places))
    for n, piece in zip(places, pieces, strict=True):
        turned = piece.replace(" to:", " from:").replace("{from:", "{to:")
        lines[n] = chance.choice([piece, turned])
    drawing = check(parse_plan("\n".join(lines)))
    assert set(drawing.labels) == set(lay_out(read_plan(station_path("stepova"))).labels)


def test_stepova_is_drawn_as_an_engineer_would():
    drawing = lay_out(read_plan(station_path("stepova")))
    rows = rows_of(drawing)
    assert rows["3П"] < rows["ІП"] < rows["ІІП"] < rows["4П"]
    assert rows["2ЧН"] == rows["ІІП"] == rows["2ЧВ"]
    assert all(fork.plus.y == fork.at.y != fork.minus.y for fork in drawing.forks)
    headings = {(mast.name[0], mast.heading) for mast in drawing.masts if mast.name[0] != "М"}
    assert headings == {("Ч", 1), ("Н", -1)}
