"""Stacks the cells of each column so that few tracks cross, and those of a diamond do.

Two tracks that do not cross keep their order from one column to the next. That ties the pairs of
cells into groups that turn over together, and leaves one choice for each group.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from strilka.drawing.layers import Cell, Grid
from strilka.drawing.links import Junction, Link, Shape
from strilka.drawing.parity import Parity
from strilka.names import fold
from strilka.plan.model import Plan, SectionKind

_MOST_PAIRS = 300_000
_SWEEP_WORK = 150_000
_FLAT_DIAMOND = 20
"""A diamond whose tracks only touch is as bad as this many crossings."""
_ROMAN = {"I": 1, "II": 2, "III": 3, "IV": 4, "V": 5, "VI": 6}

Pair = tuple[Cell, Cell]


def stack(plan: Plan, grid: Grid) -> int:
    """Sets every cell's rank, and returns how many crossings are left."""
    diamonds = _diamonds(grid)
    _number(grid.columns)
    pairs = sum(len(column) ** 2 // 2 for column in grid.columns)
    if pairs <= _MOST_PAIRS:
        _stack_by_groups(plan, grid, diamonds)
    least, best = _faults(grid, diamonds), [list(column) for column in grid.columns]
    chance = random.Random(0)
    for sweep in range(min(max(_SWEEP_WORK // (pairs + 1), 2), 40) if least else 0):
        _sweep(grid, diamonds, chance, rightward=sweep % 2 == 0)
        if (faults := _faults(grid, diamonds)) < least:
            least, best = faults, [list(column) for column in grid.columns]
    grid.columns = best
    _number(best)
    return least


def crossings(column: list[Cell]) -> Iterator[tuple[Pair, Pair]]:
    """The steps from this column to the next that cross each other."""
    for upper, lower in combinations(column, 2):
        for one in upper.rights:
            for other in lower.rights:
                if one.rank > other.rank:
                    yield (upper, one), (lower, other)


def _number(columns: list[list[Cell]]) -> None:
    for column in columns:
        for rank, cell in enumerate(column):
            cell.rank = rank


def _diamonds(grid: Grid) -> list[tuple[Pair, Pair]]:
    """The two tracks' cells before each diamond, and after it."""
    sides: dict[Junction, dict[tuple[bool, int], Cell]] = defaultdict(dict)
    for link, chain in grid.chains.items():
        for port, is_after in ((link.right, False), (link.left, True)):
            if port.junction and port.junction.shape is Shape.DIAMOND:
                sides[port.junction][is_after, port.track] = chain[1 if is_after else -2]
    return [((at[False, 0], at[False, 1]), (at[True, 0], at[True, 1])) for at in sides.values()]


def _is_flat(before: Pair, after: Pair) -> bool:
    return (before[0].rank < before[1].rank) == (after[0].rank < after[1].rank)


def _faults(grid: Grid, diamonds: list[tuple[Pair, Pair]]) -> int:
    crossed = sum(1 for column in grid.columns for _ in crossings(column))
    return crossed + _FLAT_DIAMOND * sum(_is_flat(*diamond) for diamond in diamonds)


def _stack_by_groups(plan: Plan, grid: Grid, diamonds: list[tuple[Pair, Pair]]) -> None:
    pairs = [pair for column in grid.columns for pair in combinations(column, 2)]
    number = {pair: index for index, pair in enumerate(pairs)}
    groups = Parity(len(pairs))

    def known_as(one: Cell, other: Cell) -> tuple[int, bool]:
        return (number[one, other], False) if one.rank < other.rank else (number[other, one], True)

    for before, after in diamonds:
        (first, turned), (second, also_turned) = known_as(*before), known_as(*after)
        groups.tie(first, second, turned == also_turned)
    for index, (upper, lower) in enumerate(pairs):
        for one in upper.rights:
            for other in lower.rights:
                if one is not other:
                    groups.tie(index, *known_as(one, other))

    members: dict[int, list[Pair]] = defaultdict(list)
    for index, (one, other) in enumerate(pairs):
        leader, opposite = groups.find(index)
        members[leader].append((other, one) if opposite else (one, other))
    above: dict[Cell, set[Cell]] = defaultdict(set)
    below: dict[Cell, set[Cell]] = defaultdict(set)
    for wish in (*_wishes(plan, grid), *pairs):
        wanted = [wish]
        for upper, lower in wanted:
            index, turned = known_as(upper, lower)
            leader, opposite = groups.find(index)
            for top, bottom in members.pop(leader, ()):
                if turned != opposite:
                    top, bottom = bottom, top
                below[top].add(bottom)
                above[bottom].add(top)
                follow = [(cell, bottom) for cell in above[top] - above[bottom] - below[bottom]]
                follow += [(top, cell) for cell in below[bottom] - below[top] - above[top]]
                wanted += sorted(follow, key=lambda pair: (pair[0].rank, pair[1].rank))
    for column in grid.columns:
        column.sort(key=lambda cell: len(above[cell]))
    _number(grid.columns)


def _wishes(plan: Plan, grid: Grid) -> Iterator[Pair]:
    """Where there is a choice: tracks in the order of their numbers."""
    heights = {link: _height(plan, link) for link in grid.chains}
    for column in grid.columns:
        known = [
            (height, cell.rank)
            for cell in column
            if isinstance(cell.owner, Link) and (height := heights[cell.owner]) is not None
        ]
        yield from pairwise(column[rank] for _, rank in sorted(known))


def _height(plan: Plan, link: Link) -> int | None:
    """Odd tracks count upwards from the middle and even ones downwards, as trains keep right."""
    for run in link.runs:
        if plan.sections[run.section].kind is SectionKind.TRACK:
            name = fold(run.section)
            if found := re.fullmatch(r"(\d{1,3}|[IV]+)\w?П\w?", name):
                number = int(found[1]) if found[1].isdigit() else _ROMAN.get(found[1], 0)
                return -number if number % 2 else number
            if found := re.search(r"\d{1,3}", name):
                return int(found[0])
    return None


def _sweep(
    grid: Grid, diamonds: list[tuple[Pair, Pair]], chance: random.Random, *, rightward: bool
) -> None:
    """Moves each cell towards its neighbours in the column before, then swaps where that helps."""
    at_diamond = defaultdict(list)
    for diamond in diamonds:
        at_diamond[diamond[rightward][0].column].append(diamond)
    for column in grid.columns if rightward else reversed(grid.columns):
        places, place = {}, -1.0
        for cell in column:
            if near := cell.lefts if rightward else cell.rights:
                place = sum(each.rank for each in near) / len(near)
            places[cell] = place + chance.random() / 100
        column.sort(key=places.__getitem__)
        _number([column])
        for rank in range(len(column) - 1):
            upper, lower = column[rank : rank + 2]
            if _crossed(lower, upper) < _crossed(upper, lower):
                _swap(column, upper, lower)
        for diamond in at_diamond[column[0].column]:
            if _is_flat(*diamond):
                _swap(column, *diamond[rightward])


def _crossed(upper: Cell, lower: Cell) -> int:
    sides = ((upper.lefts, lower.lefts), (upper.rights, lower.rights))
    return sum(a.rank > b.rank for ones, others in sides for a in ones for b in others)


def _swap(column: list[Cell], one: Cell, other: Cell) -> None:
    one.rank, other.rank = other.rank, one.rank
    column[one.rank], column[other.rank] = one, other
