"""Places things along one axis, as close as their least distances allow.

This is the network simplex of Gansner, Koutsofios, North and Vo, "A Technique for Drawing Directed
Graphs" (1993). Every step keeps all the distances, so it may stop early on a huge plan.
"""

import heapq
from typing import NamedTuple

_MOST_WORK = 3_000_000


class Gap(NamedTuple):
    """`after` lies at least `least` beyond `before`, and each unit more costs `weight`."""

    before: int
    after: int
    least: int
    weight: int = 0


def space(count: int, gaps: list[Gap]) -> list[int]:
    """The cheapest places, from 0. The gaps must join all the things, and make no cycle."""
    tree = _Tree(count, gaps)
    work, improved = 0, True
    while improved and work < _MOST_WORK:
        improved = False
        for thing in range(1, count):
            if work < _MOST_WORK and tree.wants_to_move(thing):
                work += tree.move(thing)
                improved = True
        work += count
    lowest = min(tree.place)
    return [place - lowest for place in tree.place]


class _Tree:
    """A spanning tree of gaps that are at their least, rooted at thing 0."""

    def __init__(self, count: int, gaps: list[Gap]) -> None:
        self.leaving: list[list[Gap]] = [[] for _ in range(count)]
        self.arriving: list[list[Gap]] = [[] for _ in range(count)]
        self.pull = [0] * count
        """What it would cost to move a thing, with all below it in the tree, on by one."""
        for gap in gaps:
            self.leaving[gap.before].append(gap)
            self.arriving[gap.after].append(gap)
            self.pull[gap.before] -= gap.weight
            self.pull[gap.after] += gap.weight
        self.parent = [-1] * count
        self.children: list[set[int]] = [set() for _ in range(count)]
        self.free = [0] * count
        """The direction in which a thing can move away from its parent."""
        self.place = self._earliest()
        for thing in reversed(self._grow()):
            self.pull[self.parent[thing]] += self.pull[thing]

    def _earliest(self) -> list[int]:
        waiting = [len(gaps) for gaps in self.arriving]
        place = [0] * len(waiting)
        ready = [thing for thing, count in enumerate(waiting) if not count]
        for thing in ready:
            for _, after, least, _ in self.leaving[thing]:
                place[after] = max(place[after], place[thing] + least)
                waiting[after] -= 1
                if not waiting[after]:
                    ready.append(after)
        if len(ready) < len(place):
            raise ValueError("the gaps make a cycle")
        return place

    def _grow(self) -> list[int]:
        """Slides the growing tree up to its nearest neighbour, until it has them all."""
        place, joined, inside = self.place, [], {0}
        near: dict[int, list[tuple[int, int, int]]] = {1: [], -1: []}
        thing = slid = 0
        while len(inside) < len(place):
            for _, after, least, _ in self.leaving[thing]:
                heapq.heappush(near[1], (place[after] - place[thing] - least, after, thing))
            for before, _, least, _ in self.arriving[thing]:
                heapq.heappush(near[-1], (place[thing] - place[before] - least, before, thing))
            for heap in near.values():
                while heap and heap[0][1] in inside:
                    heapq.heappop(heap)
            slack, way = min((heap[0][0] - way * slid, way) for way, heap in near.items() if heap)
            _, thing, parent = heapq.heappop(near[way])
            slid += way * slack
            place[thing] -= slid
            self._hang(thing, parent, way)
            inside.add(thing)
            joined.append(thing)
        return joined

    def _hang(self, thing: int, parent: int, free: int) -> None:
        self.parent[thing], self.free[thing] = parent, free
        self.children[parent].add(thing)

    def wants_to_move(self, thing: int) -> bool:
        return self.pull[thing] * self.free[thing] < 0

    def move(self, top: int) -> int:
        """Slides a branch until it meets something, and hangs it there. Returns the work done."""
        place, way, branch = self.place, self.free[top], [top]
        for thing in branch:
            branch.extend(self.children[thing])
        inside = set(branch)
        if way > 0:
            slack, thing, met = min(
                (place[after] - place[thing] - least, thing, after)
                for thing in branch
                for _, after, least, _ in self.leaving[thing]
                if after not in inside
            )
        else:
            slack, thing, met = min(
                (place[thing] - place[before] - least, thing, before)
                for thing in branch
                for before, _, least, _ in self.arriving[thing]
                if before not in inside
            )
        for each in branch:
            place[each] += way * slack
        whole, work = self.pull[top], len(branch)
        for above, change in ((self.parent[top], -whole), (met, whole)):
            while above >= 0:
                self.pull[above] += change
                above = self.parent[above]
                work += 1
        # The path from the new top to the old one turns over.
        parent, free, pull = met, -way, whole
        while parent != top:
            old = self.parent[thing], -self.free[thing], whole - self.pull[thing]
            self.children[old[0]].remove(thing)
            self._hang(thing, parent, free)
            self.pull[thing] = pull
            parent, (thing, free, pull) = thing, old
        return work
