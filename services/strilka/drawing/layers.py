"""Cuts the links into columns. Each junction, and each link that passes, has a cell in one."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from strilka.drawing.links import Junction, Link, Port, Shape, busy_nodes
from strilka.drawing.spacing import Gap, space
from strilka.plan.model import Leg, Plan, SectionKind


class Style(NamedTuple):
    outermost: tuple[SectionKind, ...]
    """Track that ends in these sections runs out to the margin, unless it is a siding."""
    room: int = 2
    """The columns that a link spans. More leave room for sidings between the lines."""


@dataclass(eq=False)
class Cell:
    column: int
    owner: Junction | Link
    lefts: list["Cell"] = field(default_factory=list)
    rights: list["Cell"] = field(default_factory=list)
    rank: int = 0
    """Its place in the column, from the top."""
    row: int = 0


@dataclass(eq=False)
class Grid:
    columns: list[list[Cell]]
    chains: dict[Link, list[Cell]]
    """The cells along each link, with its junctions."""


def cut_into_columns(plan: Plan, links: list[Link], style: Style) -> Grid:
    for_trains = {signal.at for signal in plan.signals.values() if signal.starts_trains}

    def runs_out(link: Link, end: int) -> bool:
        kind = plan.sections[link.runs[end].section].kind
        is_siding = kind is SectionKind.TRACK and for_trains.isdisjoint(link.nodes)
        return kind in style.outermost and not is_siding

    column = _columns(plan, links, style)
    cells = {junction: Cell(at, junction) for junction, at in column.items()}
    last_column = max(column.values(), default=0) + 1
    grid = Grid([[] for _ in range(last_column + 1)], {})
    for cell in cells.values():
        grid.columns[cell.column].append(cell)
    for link in links:
        left, right = link.left.junction, link.right.junction
        first, last = column[left] + 1 if left else 0, column[right] - 1 if right else last_column
        if not left and not runs_out(link, 0):
            first = last
        if not right and not runs_out(link, -1):
            last = first
        own = [Cell(at, link) for at in range(first, last + 1)]
        for cell in own:
            grid.columns[cell.column].append(cell)
        chain = ([cells[left]] if left else []) + own + ([cells[right]] if right else [])
        for before, after in pairwise(chain):
            before.rights.append(after)
            after.lefts.append(before)
        grid.chains[link] = chain
    grid.columns = [each for each in grid.columns if each]
    return grid


def _columns(plan: Plan, links: list[Link], style: Style) -> dict[Junction, int]:
    ports = (port for link in links for port in (link.left, link.right))
    junctions = dict.fromkeys(port.junction for port in ports if port.junction)
    number = {junction: index for index, junction in enumerate(junctions)}
    if not number:
        return {}
    busy = busy_nodes(plan)
    between = Counter((link.left.junction, link.right.junction) for link in links)
    gaps = []
    for link in links:
        left, right = link.left.junction, link.right.junction
        if not left or not right:
            continue
        bare = link.is_bare(busy) and between[left, right] == 1
        # Spanning one column, a link has no cell, and so needs no row of its own.
        if bare and _slants(link.left) and _slants(link.right):
            gaps.append(Gap(number[left], number[right], 1, 20))
        elif bare and link.left.leg is link.right.leg is Leg.TOE:
            gaps.append(Gap(number[left], number[right], style.room - 1, 3))
        else:
            gaps.append(Gap(number[left], number[right], style.room, 1))
    return {j: at + 1 for j, at in zip(number, space(len(number), gaps), strict=True)}


def _slants(port: Port) -> bool:
    return port.leg is Leg.MINUS or bool(port.junction and port.junction.shape is Shape.HAIRPIN)
