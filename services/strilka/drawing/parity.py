"""Things that are each one way or the other, known only as same or opposite."""


class Parity:
    def __init__(self, count: int) -> None:
        self._parent = list(range(count))
        self._opposite = [False] * count
        self._size = [1] * count

    def find(self, thing: int) -> tuple[int, bool]:
        """The leader of the thing's group, and whether the thing is opposite to it."""
        opposite = False
        while self._parent[thing] != thing:
            opposite ^= self._opposite[thing]
            thing = self._parent[thing]
        return thing, opposite

    def tie(self, one: int, other: int, opposite: bool) -> bool:
        """False, with nothing changed, if earlier ties say the contrary."""
        (one, first), (other, second) = self.find(one), self.find(other)
        if one == other:
            return first ^ second == opposite
        if self._size[one] < self._size[other]:
            one, other = other, one
        self._parent[other] = one
        self._opposite[other] = first ^ second ^ opposite
        self._size[one] += self._size[other]
        return True
