"""One direction of the link: all that an end has said, and the other may still come to hear.

The listener may hear any of it, as often as it likes, or nothing, but never goes back. That covers
loss, repetition and any delay. Repeated words are kept once, and the backlog has no other bound.

After a cold start it could grow without end. So until the next lull new words, and all that are on
their way to that end, go into a bag, from which they may be heard in any order. That only adds to
what the link can do.
"""

from collections.abc import Iterator
from typing import NamedTuple

from strilka.proof.line.end import SILENCE


class Backlog(NamedTuple):
    in_order: tuple[int, ...] = ()
    """The oldest first."""
    bag: frozenset[int] = frozenset()

    def said(self, words: int, into_bag: bool) -> "Backlog":
        if into_bag:
            return Backlog(self.in_order, self.bag | {words})
        return self if self.in_order[-1:] == (words,) else Backlog((*self.in_order, words))

    def jumbled(self) -> "Backlog":
        return Backlog((), self.bag.union(self.in_order))

    def hearings(self) -> Iterator[tuple[int, "Backlog"]]:
        """What can be heard next, and what is then left. Its first copy leaves the most."""
        yield SILENCE, self
        for words in dict.fromkeys((*self.in_order, *sorted(self.bag))):
            passed = self.in_order.index(words) if words in self.in_order else len(self.in_order)
            yield words, Backlog(self.in_order[passed:], self.bag)
