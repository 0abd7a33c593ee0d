"""Gives each cell its row, keeping toes and plus legs level and diagonals short."""

from itertools import pairwise

from strilka.drawing.layers import Cell, Grid
from strilka.drawing.links import Link, Port, Shape
from strilka.drawing.order import crossings
from strilka.drawing.spacing import Gap, space
from strilka.plan.model import Leg

_BEND = {Leg.TOE: 60, Leg.PLUS: 12, Leg.MINUS: 3, None: 3}
"""What it costs a leg to leave its junction by one row."""
_WRONG_WAY = 200
_SWERVE = 4


def straighten(grid: Grid) -> None:
    crossed = {step for column in grid.columns for pair in crossings(column) for step in pair}
    # A link keeps one row, except where it must cross another.
    level: dict[Cell, int] = {}
    count = 0
    for column in grid.columns:
        for cell in column:
            before = cell.lefts[0] if cell.lefts else None
            if before and before.owner is cell.owner and (before, cell) not in crossed:
                level[cell] = level[before]
            else:
                level[cell], count = count, count + 1
    stacked = ((level[a], level[b]) for column in grid.columns for a, b in pairwise(column))
    gaps = [Gap(upper, lower, 1) for upper, lower in dict.fromkeys(stacked)]

    for link, chain in grid.chains.items():
        for left, right in pairwise(chain):
            if level[left] == level[right]:
                continue
            ends = [_pull(link, link.left, left, right, left.rights)]
            ends += [_pull(link, link.right, right, left, right.lefts)]
            (weight, side, must), (other_weight, other_side, other_must) = ends
            weight += other_weight
            down, up = side > 0 or other_side < 0, side < 0 or other_side > 0
            fall = (down - up) * (must or other_must)
            # One more thing, above both ends, makes the cost grow whichever way they differ.
            gaps.append(Gap(count, level[left], 0, weight + _WRONG_WAY * down))
            gaps.append(Gap(count, level[right], fall, weight + _WRONG_WAY * up))
            count += 1
    rows = space(count, gaps)
    top = min(rows[each] for each in level.values())
    for cell, each in level.items():
        cell.row = rows[each] - top


def _pull(link: Link, port: Port, cell: Cell, to: Cell, legs: list[Cell]) -> tuple[int, int, bool]:
    """Of a step from `cell`: its cost for a row, its side (1 is down), and if it must slant."""
    if cell.owner is link or port.junction is None:
        return _SWERVE * (to.owner is link), 0, False
    side = sum((to.rank > leg.rank) - (to.rank < leg.rank) for leg in legs)
    if port.junction.shape is Shape.POINT:
        return _BEND[port.leg], side, False
    return _BEND[Leg.TOE if port.leg is Leg.PLUS else None], side, port.leg is not Leg.PLUS
