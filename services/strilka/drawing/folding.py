"""Folds a long line of stations into bands, one below another, as on a dispatcher's panel."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import pairwise

from strilka.drawing.model import ROW_PX, Drawing, Mark, Spot, Stroke
from strilka.plan.model import Plan, SectionKind

_WIDEST_UNFOLDED_PX = 1600
_SCREEN_SHAPE = 1.5
"""Width over height, of the part of a screen that is left for the drawing."""
_TAIL_PX = 14
"""Track runs on this far past a cut."""
_INDENT_PX = 50
_CAPTION_PX = 14
"""The room that a band needs above it for the stations' names."""


def fold(plan: Plan, flat: Drawing) -> Drawing:
    cuts = _choose(flat, _openings(plan, flat)) if flat.width > _WIDEST_UNFOLDED_PX else []
    folded, shifts = Drawing(), []
    for left, right in pairwise([0, *cuts, flat.width]):
        ys = [
            spot.y
            for stroke in flat.strokes
            if stroke.line[0].x < right and stroke.line[-1].x > left
            for spot in stroke.line
        ]
        top = folded.height + _CAPTION_PX + ROW_PX
        shift = Spot(_INDENT_PX - left if left else 0, top - min(ys))
        shifts.append(shift)
        folded.height = max(ys) + shift.y + ROW_PX * 0.7
        folded.width = max(folded.width, right + shift.x + _INDENT_PX * (right in cuts))

    def moved(spot: Spot, beside: Spot | None = None) -> Spot:
        shift = shifts[bisect_left(cuts, (beside or spot).x)]
        return Spot(spot.x + shift.x, spot.y + shift.y)

    folded.labels = [replace(each, centre=moved(each.centre)) for each in flat.labels]
    folded.masts = [replace(each, foot=moved(each.foot)) for each in flat.masts]
    folded.marks = [replace(m, at=moved(m.at), towards=moved(m.towards, m.at)) for m in flat.marks]
    folded.forks = [
        replace(each, at=moved(each.at), plus=moved(each.plus), minus=moved(each.minus))
        for each in flat.forks
    ]
    crossed = sorted((x, s.line[0].y) for s in flat.strokes for x in _cuts_in(s, cuts))
    for stroke in flat.strokes:
        parts = [[moved(stroke.line[0])]]
        for x in _cuts_in(stroke, cuts):
            y = stroke.line[0].y
            letter = _letter(crossed.index((x, y)))
            end = moved(Spot(x + _TAIL_PX, y), Spot(x, y))
            start = moved(Spot(x - _TAIL_PX, y), Spot(x + 1, y))
            parts[-1].append(end)
            parts.append([start])
            folded.marks.append(Mark("fold", letter, end, Spot(end.x + 1, end.y)))
            folded.marks.append(Mark("fold", letter, start, Spot(start.x - 1, start.y)))
        parts[-1] += map(moved, stroke.line[1:])
        first, *rest = map(tuple, parts)
        folded.strokes.append(replace(stroke, line=first, continued=tuple(rest)))
    return folded


def _cuts_in(stroke: Stroke, cuts: list[int]) -> list[int]:
    return [x for x in cuts if stroke.line[0].x < x < stroke.line[-1].x]


def _letter(number: int) -> str:
    return chr(ord("a") + number % 26) + (str(number // 26) if number >= 26 else "")


def _openings(plan: Plan, drawing: Drawing) -> list[int]:
    """Where a cut from top to bottom meets nothing but the level track of block sections."""
    taken = [(box.left, box.right) for box in drawing.boxes()]
    taken += [(mark.at.x - 3, mark.at.x + 3) for mark in drawing.marks]
    for stroke in drawing.strokes:
        is_level = len({spot.y for spot in stroke.line}) == 1
        if not is_level or plan.sections[stroke.section].kind is not SectionKind.BLOCK:
            taken.append((stroke.line[0].x, stroke.line[-1].x))
    openings: list[int] = []
    reach = min(taken)[1]
    for left, right in sorted(taken):
        openings += range(math.ceil(reach) + 2, math.floor(left) - 1, 4)
        reach = max(reach, right)
    return openings


def _choose(drawing: Drawing, openings: list[int]) -> list[int]:
    """The cuts that let it be shown largest, with bands as even as they can be."""

    def cuts_within(width: float) -> list[int]:
        cuts = [0]
        while drawing.width - cuts[-1] > width and openings and cuts[-1] < openings[-1]:
            last = bisect_right(openings, cuts[-1] + width) - 1
            cuts.append(openings[max(last, bisect_right(openings, cuts[-1]))])
        return cuts[1:]

    def size(cuts: list[int]) -> tuple[float, float]:
        width = max(right - left for left, right in pairwise([0, *cuts, drawing.width]))
        return max(width / _SCREEN_SHAPE, drawing.height * (len(cuts) + 1)), width

    widths = (drawing.width * 0.98**step for step in range(200))
    return min((cuts_within(width) for width in widths if width > 800), key=size)
