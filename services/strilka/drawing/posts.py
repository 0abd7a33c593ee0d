"""Posts: the places on a row where something is drawn, and the room that each needs there.

Labels and signals keep to the half of the gap between two rows that is nearer their own, and a
diagonal has a post on every row that it touches. So if neighbours on each row keep their distance,
nothing overlaps anywhere.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from strilka.drawing.model import LANE_PX, ROW_PX, SLANT_PX, Label, Spot, text_px
from strilka.drawing.spacing import Gap, space

ABOVE, BELOW = -1, 1
LEFT, RIGHT = -1, 1
CLEARANCE_PX = 8


@dataclass(eq=False)
class Post:
    number: int
    row: int
    after: float
    """Its column, or how far it is between two. This orders the posts of a row."""
    x: float = 0
    reach: dict[tuple[int, int], int] = field(default_factory=lambda: defaultdict(int))
    """How far it spreads, in the lane above or below, to the left or right."""
    texts: list[tuple[str, str, int, float]] = field(default_factory=list)

    @property
    def spot(self) -> Spot:
        return Spot(self.x, self.row * ROW_PX)

    def claim(self, lane: int, side: int, px: int) -> None:
        self.reach[lane, side] = max(self.reach[lane, side], px)

    def write_beside(self, kind: str, name: str, lane: int, side: int) -> None:
        start = self.reach[lane, side] + 3
        self.texts.append((kind, name, lane, side * (start + text_px(name) / 2)))
        self.reach[lane, side] = start + text_px(name)

    def write_centred(self, kind: str, name: str, lane: int) -> None:
        self.texts.append((kind, name, lane, 0))
        for side in (LEFT, RIGHT):
            self.claim(lane, side, text_px(name) // 2 + 6)

    def labels(self) -> list[Label]:
        x, y = self.spot
        return [
            Label(kind, name, Spot(x + dx, y + lane * LANE_PX))
            for kind, name, lane, dx in self.texts
        ]

    def room_before(self, following: "Post") -> int:
        lanes = (self.reach[lane, RIGHT] + following.reach[lane, LEFT] for lane in (ABOVE, BELOW))
        return max(lanes) + CLEARANCE_PX


class Posts:
    def __init__(self) -> None:
        self.all: list[Post] = []
        self._gaps: list[Gap] = []
        self._slants: list[tuple[Post, Post]] = []

    def add(self, row: int, after: float) -> Post:
        self.all.append(Post(len(self.all), row, after))
        return self.all[-1]

    def keep(self, left: Post, right: Post, least_px: int, weight: int = 0) -> None:
        self._gaps.append(Gap(left.number, right.number, least_px, weight))

    def slant(self, left: Post, right: Post) -> None:
        lane = right.row - left.row
        left.claim(lane, RIGHT, SLANT_PX // 2)
        right.claim(-lane, LEFT, SLANT_PX // 2)
        self.keep(left, right, SLANT_PX, 200)
        self._slants.append((left, right))

    def stretched(self) -> set[tuple[Post, Post]]:
        """Diagonals that were pulled long, and have the gap between their rows to themselves."""
        bands = defaultdict(list)
        for left, right in self._slants:
            if right.x - left.x > SLANT_PX + 4:
                bands[left.row + right.row].append((left, right))
        return {
            one
            for band in bands.values()
            for one in band
            if sum(max(one[0].x, left.x) < min(one[1].x, right.x) for left, right in band) == 1
        }

    def rows(self) -> list[list[Post]]:
        rows = defaultdict(list)
        for post in sorted(self.all, key=lambda post: post.after):
            rows[post.row].append(post)
        return list(rows.values())

    def spread(self) -> None:
        for row in self.rows():
            for left, right in pairwise(row):
                self.keep(left, right, left.room_before(right))
        for post, x in zip(self.all, space(len(self.all), self._gaps), strict=True):
            post.x = x
