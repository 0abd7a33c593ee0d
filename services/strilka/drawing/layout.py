"""From a plan to its drawing."""

from collections import defaultdict

from strilka.drawing.captions import add_captions
from strilka.drawing.folding import fold
from strilka.drawing.layers import Grid, Style, cut_into_columns
from strilka.drawing.links import Link, connected_parts
from strilka.drawing.model import Drawing
from strilka.drawing.order import stack
from strilka.drawing.placing import Placing
from strilka.drawing.rows import straighten
from strilka.plan.model import Plan, SectionKind

_STYLES = (
    Style((SectionKind.BLOCK, SectionKind.TRACK)),
    Style((SectionKind.BLOCK,)),
    Style((SectionKind.BLOCK,), room=5),
    Style(()),
)
"""The neatest first. A later one is taken only if fewer tracks cross."""


def lay_out(plan: Plan) -> Drawing:
    drawing, signals_at = Drawing(), defaultdict(list)
    for signal in plan.signals.values():
        signals_at[signal.at].append(signal)
    for links in connected_parts(plan):
        grid = _least_crossed(plan, links)
        straighten(grid)
        Placing(plan, signals_at, grid).draw(drawing)
    if len(plan.stations) > 1:
        drawing = fold(plan, drawing)
        add_captions(plan, drawing)
    return drawing


def _least_crossed(plan: Plan, links: list[Link]) -> Grid:
    tried = []
    for style in _STYLES:
        grid = cut_into_columns(plan, links, style)
        tried.append((stack(plan, grid), grid))
        if not tried[-1][0]:
            break
    return min(tried, key=lambda each: each[0])[1]
