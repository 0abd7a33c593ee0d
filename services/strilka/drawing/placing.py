"""Sets out one connected part along its rows: points, joints, signals and names."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from strilka.drawing.layers import Cell, Grid
from strilka.drawing.links import Junction, Link, Run, Shape, busy_nodes
from strilka.drawing.model import (
    ROW_PX,
    SIGNAL_PX,
    SLANT_PX,
    Drawing,
    Fork,
    Mark,
    Mast,
    Spot,
    Stroke,
)
from strilka.drawing.order import crossings
from strilka.drawing.posts import ABOVE, BELOW, LEFT, RIGHT, Post, Posts
from strilka.plan.model import Leg, Plan, SectionKind, Signal

_LEAST_PX = {SectionKind.THROAT: 56, SectionKind.BLOCK: 84, SectionKind.TRACK: 220}
"""The length of a section with no point in it."""
_STIFFNESS = {SectionKind.THROAT: 4, SectionKind.BLOCK: 3, SectionKind.TRACK: 1}
_BLADE_PX = 22
_MARGIN_PX = 12
_END_PX = 40
"""Kept free beyond a buffer stop, so that it does not seem to lead to the next track."""


@dataclass
class _Line:
    """A link's posts, and those of them at which its runs meet."""

    posts: list[Post] = field(default_factory=list)
    breaks: list[Post] = field(default_factory=list)


class Placing:
    def __init__(self, plan: Plan, signals_at: dict[str, list[Signal]], grid: Grid) -> None:
        self.plan, self.signals_at, self.grid = plan, signals_at, grid
        self.roads = {crossing.at: name for name, crossing in plan.crossings.items()}
        self.busy = busy_nodes(plan)
        self.posts = Posts()
        self.junctions = {
            cell.owner: self.posts.add(cell.row, cell.column)
            for column in grid.columns
            for cell in column
            if isinstance(cell.owner, Junction)
        }
        self.titles: list[tuple[Post, Post, Post]] = []
        self.masts: list[tuple[Signal, Post, int]] = []
        self.steps: dict[tuple[Cell, Cell], list[Post]] = {}
        self.lines = {link: self._lay(link, chain) for link, chain in grid.chains.items()}
        self.legs: dict[Junction, dict[Leg | None, Post]] = defaultdict(dict)
        for link, line in self.lines.items():
            for port, near in ((link.left, line.posts[1]), (link.right, line.posts[-2])):
                if port.junction:
                    self.legs[port.junction][port.leg] = near
        for junction, post in self.junctions.items():
            self._name(junction, post)
        self.posts.spread()
        self._run_out()
        self.crossed = [pair for column in grid.columns for pair in crossings(column)]
        self.shelved = self.posts.stretched().difference(
            *(pairwise(self.steps.get(step, ())) for pair in self.crossed for step in pair)
        )
        for before, title, after in self.titles:
            least, most = before.x + before.room_before(title), after.x - title.room_before(after)
            title.x = min(max((before.x + after.x) // 2, least), most)

    def _lay(self, link: Link, chain: list[Cell]) -> _Line:
        line = _Line()
        rows = [cell.row for cell in chain]
        is_step = len(rows) == 3 and min(rows[::2]) < rows[1] < max(rows[::2])
        if is_step and link.left.junction and link.right.junction and link.is_bare(self.busy):
            # Nothing needs a level stretch here, so the diagonal runs straight through.
            self._extend(line, self.junctions[link.left.junction])
            for step in pairwise(chain):
                self._slant(line, *step)
            return line
        levels = [list(cells) for _, cells in groupby(chain, key=lambda cell: cell.row)]
        home = max(([cell for cell in cells if cell.owner is link] for cells in levels), key=len)[
            :1
        ]
        for before, cell in zip([None, *chain], chain, strict=False):
            if before and before.row != cell.row:
                if before.owner is link:
                    self._extend(line, self.posts.add(before.row, before.column))
                self._slant(line, before, cell)
            elif isinstance(cell.owner, Junction):
                self._extend(line, self.junctions[cell.owner])
            elif not before and cell not in home:
                self._extend(line, self.posts.add(cell.row, cell.column))
            if cell in home:
                self._furnish(line, link, cell)
        if not link.right.junction and chain[-1] not in home:
            self._extend(line, self.posts.add(chain[-1].row, chain[-1].column))
        for port, post, side in ((link.left, 0, LEFT), (link.right, -1, RIGHT)):
            if not port.junction:
                line.posts[post].claim(ABOVE, side, _END_PX)
                line.posts[post].claim(BELOW, side, _END_PX)
        return line

    def _extend(self, line: _Line, post: Post, weight: int = 4) -> Post:
        if line.posts:
            self.posts.keep(line.posts[-1], post, 0, weight)
        line.posts.append(post)
        return post

    def _slant(self, line: _Line, before: Cell, cell: Cell) -> None:
        start, rows = len(line.posts) - 1, cell.row - before.row
        for done in range(1, abs(rows) + 1):
            if done == abs(rows) and isinstance(cell.owner, Junction):
                post = self.junctions[cell.owner]
            else:
                row = before.row + done * rows // abs(rows)
                post = self.posts.add(row, before.column + done / abs(rows))
            self.posts.slant(line.posts[-1], post)
            line.posts.append(post)
        self.steps[before, cell] = line.posts[start:]

    def _furnish(self, line: _Line, link: Link, cell: Cell) -> None:
        """All that a link carries stands in one of its cells, where nothing crosses it."""

        def add(weight: int) -> Post:
            return self._extend(line, self.posts.add(cell.row, cell.column), weight)

        start = add(4)
        for index, run in enumerate(link.runs):
            kind = self.plan.sections[run.section].kind
            is_last = index + 1 == len(link.runs)
            # Slack goes to a station track if there is one, so that signals stay by their points.
            weight = _STIFFNESS[kind] if run.titled else 4
            title = add(weight) if run.titled else None
            end = add(weight)
            if title:
                title.write_centred("section", run.section, ABOVE)
                self.titles.append((start, title, end))
                self.posts.keep(start, end, _LEAST_PX[kind])
            elif (index == 0 and not link.left.junction) or (is_last and not link.right.junction):
                self.posts.keep(start, end, _BLADE_PX)
            if not is_last:
                self._furnish_node(end, link.nodes[index], link.runs[index + 1])
                line.breaks.append(end)
            start = end

    def _furnish_node(self, post: Post, node: str, right: Run) -> None:
        for signal in self.signals_at.get(node, ()):
            heading = RIGHT if signal.into == right.section else LEFT
            # The driver's right is below the track for a movement to the right.
            post.claim(heading, heading, SIGNAL_PX)
            post.write_beside("signal", signal.name, heading, -heading)
            self.masts.append((signal, post, heading))
        if node in self.roads:
            for lane in (ABOVE, BELOW):
                post.claim(lane, LEFT, 8)
                post.claim(lane, RIGHT, 8)
            post.write_beside("crossing", self.roads[node], BELOW, RIGHT)

    def _name(self, junction: Junction, post: Post) -> None:
        legs = self.legs[junction]
        corners = [(lane, side) for side in (RIGHT, LEFT) for lane in (ABOVE, BELOW)]
        if junction.shape is Shape.POINT:
            plus = legs[Leg.PLUS]
            side = RIGHT if (plus.after, plus.number) > (post.after, post.number) else LEFT
            lane = min((ABOVE, BELOW), key=lambda lane: post.reach[lane, side])
            corners = [(-lane, -side), (lane, -side)]
            if post.reach[lane, side]:
                post.write_beside("point", junction.point, lane, -side)
            else:
                post.write_beside("point", junction.point, lane, side)
            post.claim(-lane, side, _BLADE_PX)
        if junction.titled:
            post.write_beside("section", junction.titled, *min(corners, key=post.reach.__getitem__))

    def _run_out(self) -> None:
        """Lines and platform tracks with nothing beyond them end at a common margin."""
        left, right = (pick(post.x for post in self.posts.all) for pick in (min, max))
        first, last = ({row[end] for row in self.posts.rows()} for end in (0, -1))
        for link, line in self.lines.items():
            for port, end, outermost, x in (
                (link.left, 0, first, left),
                (link.right, -1, last, right),
            ):
                kind = self.plan.sections[link.runs[end].section].kind
                column = self.grid.chains[link][end].column
                if (
                    not port.junction
                    and line.posts[end] in outermost
                    and kind is not SectionKind.THROAT
                    and column == self.grid.columns[end][0].column
                ):
                    line.posts[end].x = x

    def draw(self, drawing: Drawing) -> None:
        """Adds this part below what the drawing already has."""
        posts = self.posts.all
        left = min(post.x - max(post.reach[ABOVE, LEFT], post.reach[BELOW, LEFT]) for post in posts)
        top = round(drawing.height / ROW_PX) or 1
        for post in posts:
            post.x, post.row = post.x - left + _MARGIN_PX, post.row + top
            drawing.labels += post.labels()
            reach = max(post.reach[ABOVE, RIGHT], post.reach[BELOW, RIGHT])
            drawing.width = max(drawing.width, post.x + reach + _MARGIN_PX)
            drawing.height = max(drawing.height, post.spot.y + ROW_PX)
        drawing.masts += [Mast(signal.name, post.spot, way) for signal, post, way in self.masts]
        for junction, post in self.junctions.items():
            if junction.shape is Shape.POINT:
                plus, minus = (
                    self._between(post, self.legs[junction][leg])[0]
                    for leg in (Leg.PLUS, Leg.MINUS)
                )
                drawing.forks.append(Fork(junction.point, post.spot, plus, minus))
        for link, line in self.lines.items():
            self._draw_link(drawing, link, line)
        drawing.marks += (self._bridge(*pair) for pair in self.crossed)

    def _between(self, one: Post, other: Post) -> list[Spot]:
        """A long diagonal would cut through labels, so it runs level midway between the rows."""
        if self.shelved.isdisjoint([(one, other), (other, one)]):
            return [other.spot]
        y, dx = (one.spot.y + other.spot.y) / 2, math.copysign(SLANT_PX / 2, other.x - one.x)
        return [Spot(one.x + dx, y), Spot(other.x - dx, y), other.spot]

    def _bridge(self, over: tuple[Cell, Cell], under: tuple[Cell, Cell]) -> Mark:
        if over not in self.steps:
            over, under = under, over
        upper = {post.row: post.spot for post in self.steps[over]}
        if under not in self.steps:
            row = self.steps[over][0].row + under[0].row - over[0].row
            return Mark("bridge", "", upper[row], upper[row + 1])
        lower = {post.row: post.spot for post in self.steps[under]}
        for row, following in pairwise(sorted(upper.keys() & lower.keys())):
            (start, end), near = (upper[row], upper[following]), upper[row].x - lower[row].x
            far = end.x - lower[following].x
            if near * far < 0:
                share = near / (near - far)
                at = Spot(start.x + (end.x - start.x) * share, start.y + ROW_PX * share)
                return Mark("bridge", "", at, end)
        raise ValueError("two tracks change places without crossing")

    def _draw_link(self, drawing: Drawing, link: Link, line: _Line) -> None:
        spots, places = [line.posts[0].spot], {}
        for post, following in pairwise(line.posts):
            spots += self._between(post, following)
            places[following] = len(spots) - 1
        breaks = [places[post] for post in line.breaks]
        if len(breaks) < len(link.nodes):
            # A crossover's joint is halfway along it, and on a slant, where no label is near.
            middle = len(spots) // 2
            if middle > 1 and spots[middle - 1].y == spots[middle].y:
                middle += 1 if link.left.junction and link.left.junction.point else -1
            before, after = spots[middle - 1 : middle + 1]
            spots.insert(middle, Spot((before.x + after.x) / 2, (before.y + after.y) / 2))
            breaks = [middle]
        for run, (start, end) in zip(
            link.runs, pairwise([0, *breaks, len(spots) - 1]), strict=True
        ):
            drawing.strokes.append(Stroke(run.section, run.ways, _bends(spots[start : end + 1])))
        for node, at, (one, other) in zip(link.nodes, breaks, pairwise(link.runs), strict=True):
            if node in self.roads:
                drawing.marks.append(Mark("crossing", node, spots[at], spots[at + 1]))
            if one.section != other.section:
                drawing.marks.append(Mark("joint", node, spots[at], spots[at + 1]))
        for port, end, side in ((link.left, 0, LEFT), (link.right, -1, RIGHT)):
            if not port.junction:
                is_edge = self.plan.sections[link.runs[end].section].kind is SectionKind.BLOCK
                beyond = Spot(spots[end].x + side, spots[end].y)
                kind = "edge" if is_edge else "buffer"
                drawing.marks.append(Mark(kind, port.node, spots[end], beyond))


def _bends(spots: list[Spot]) -> tuple[Spot, ...]:
    inner = (
        b
        for a, b, c in zip(spots, spots[1:], spots[2:], strict=False)
        if (b.x - a.x) * (c.y - b.y) != (b.y - a.y) * (c.x - b.x)
    )
    return (spots[0], *inner, spots[-1])
