"""Writes each station's name above it."""

from itertools import pairwise

from strilka.drawing.model import CAPTION_SCALE, Box, Drawing, Label, Spot, text_px
from strilka.plan.model import Plan

_ABOVE_PX = 42
_STEP_PX = 13


def add_captions(plan: Plan, drawing: Drawing) -> None:
    taken = list(drawing.boxes())
    taken += (
        Box(a.x, min(a.y, b.y) - 4, b.x, max(a.y, b.y) + 4)
        for stroke in drawing.strokes
        for part in stroke.parts
        for a, b in pairwise(part)
    )
    for name, sections in plan.stations.items():
        own = set(sections)
        spots = [spot for each in drawing.strokes if each.section in own for spot in each.line]
        if not spots:
            continue
        top, half = min(spot.y for spot in spots), CAPTION_SCALE * text_px(name) / 2
        xs = [spot.x for spot in spots if spot.y == top]
        x = max((min(xs) + max(xs)) / 2, half)
        # Other track may lie just above it, and then the nearest free place will do.
        heights = (top - _ABOVE_PX + way * n * _STEP_PX for n in range(10_000) for way in (-1, 1))
        boxes = (Box(x - half, y - 10, x + half, y + 10) for y in heights if y >= 10)
        box = next(box for box in boxes if not any(map(box.overlaps, taken)))
        taken.append(box)
        drawing.captions.append(Label("station", name, Spot(x, box.top + 10)))
        drawing.width = max(drawing.width, box.right)
        drawing.height = max(drawing.height, box.bottom)
