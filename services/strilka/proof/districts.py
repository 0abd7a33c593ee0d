"""Shares the questions out among small solvers, so that the work grows no faster than the plan.

A district's solver is given only the gates that its questions depend on, and the hints that speak
of those. Knowing less can make it doubt what is true, and never makes it believe what is false.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from strilka.logic.expr import Expr, Relay, contacts
from strilka.plan.model import PointId, SectionId, SignalId
from strilka.proof.system import Implication, System

LARGE_NET = 150_000
"""One of fewer variables is a single district, since dividing it costs more than it saves."""
_SMALL = 6000
"""A district of fewer variables takes in its neighbours whatever they bring."""
_GROWTH = 1.3
"""From then on it may grow only so much, by neighbours that it nearly covers already."""
_OVERLAP = 0.6


@dataclass(eq=False)
class District:
    questions: list[int] = field(default_factory=list)
    """By their places in the list of all."""
    variables: set[int] = field(default_factory=set)


class Districts:
    def __init__(self, system: System) -> None:
        self._system = system
        self.gates = {gate: joined for joined, gate in system.net.gates.items()}
        # Whether a step of a responsible command is accepted depends on the whole station. No
        # property needs to know why, so the gates that gather all the duties are left free.
        for joined, gate in system.net.gates.items():
            if len(joined) >= max(len(system.duties), 2):
                del self.gates[gate]

    def share_out(
        self, questions: Sequence[tuple[Expr, Implication]], assumed: Sequence[Implication]
    ) -> Iterator[tuple[Sequence[int], Sequence[Implication]]]:
        """The places of each district's questions, and what its solver may assume.

        Each question comes with an expression that tells what it is about.
        """
        system, sources = self._system, cache(self._sources)
        if system.net.size <= LARGE_NET:
            yield range(len(questions)), assumed
            return
        facts = [Implication(when, (each,)) for when, then in assumed for each in then]
        by_source: dict[int, list[int]] = {}
        for place, (when, then) in enumerate(facts):
            for source in sources(then[0]) | sources((*when, *then)[0]):
                by_source.setdefault(source, []).append(place)
        for district in _merged(self._divide(questions)):
            places = {place for each in district.variables for place in by_source.get(each, ())}
            # A command that nothing here reads might as well not come.
            commands = (system.net.inputs[relay] for relay in (*system.commands, *system.duties))
            silent = Implication((), tuple(-c for c in commands if c not in district.variables))
            yield sorted(district.questions), [silent, *(facts[place] for place in sorted(places))]

    def _divide(self, questions: Sequence[tuple[Expr, Implication]]) -> Iterator[District]:
        rank = self._along_the_track()
        at: dict[int, list[int]] = {}
        for place, (subject, _) in enumerate(questions):
            at.setdefault(rank.get(self._section_of(subject), -1), []).append(place)
        district, limit = District(), 0.0
        for _, places in sorted(at.items()):
            literals = [each for place in places for part in questions[place][1] for each in part]
            more = self._cone(literals, district.variables)
            if limit and len(district.variables) + len(more) > limit:
                yield district
                district, limit, more = District(), 0.0, self._cone(literals, set())
            district.questions += places
            district.variables |= more
            if not limit and len(district.variables) >= _SMALL:
                limit = _GROWTH * len(district.variables)
        yield district

    def _cone(self, literals: Iterable[int], known: set[int]) -> set[int]:
        """The variables that the literals depend on, but for those `known` and theirs."""
        joined, found = self.gates, set[int]()
        fresh = set(map(abs, literals)) - known
        while fresh:
            found |= fresh
            fresh = {abs(each) for gate in fresh for each in joined.get(gate, ())} - found - known
        return found

    def _sources(self, literal: int) -> set[int]:
        """The inputs and latches that a literal depends on."""
        if abs(literal) not in self.gates:
            return {abs(literal)}
        return {each for each in self._cone([literal], set()) if each not in self.gates}

    def _section_of(self, subject: Expr) -> str:
        """A guess by name, which only the speed depends on."""
        plan, contact = self._system.plan, next(contacts(subject), None)
        if contact is None:
            return ""
        kind, owner, _ = (contact if isinstance(contact, Relay) else contact.relay).name
        if kind == "route":
            kind, owner = "signal", self._system.table.by_id[owner].start
        if kind == "signal" and owner in plan.signals:
            return plan.signals[SignalId(owner)].into
        if kind in ("point", "pair") and owner in plan.points:
            return plan.points[PointId(owner)].section
        if kind == "end":
            return next(end.inside for end in plan.ends if end.name == owner)
        if kind == "code":
            return owner.partition("\t")[0]
        return owner.rpartition("#")[0] if kind == "passage" else owner

    def _along_the_track(self) -> dict[str, int]:
        """Numbers the sections so that neighbours come close together."""
        track = self._system.spec.watch.track
        beside: dict[SectionId, dict[SectionId, None]] = {}
        for way in track.ways:
            onward = (track.section(turn.way) for turn in track.onward(way))
            beside.setdefault(track.section(way), {}).update(dict.fromkeys(onward))
        rank: dict[str, int] = {}
        for first in sorted(beside, key=lambda name: len(beside[name])):
            queue = [first]
            for section in queue:
                if section not in rank:
                    rank[section] = len(rank)
                    queue += beside[section]
        return rank


def _merged(districts: Iterable[District]) -> list[District]:
    """One throat is kept whole, since each answer about it makes the next ones easy."""
    merged: list[District] = []
    for district in districts:
        for other in list(merged):
            smaller = min(len(district.variables), len(other.variables))
            if len(district.variables & other.variables) > _OVERLAP * smaller:
                merged.remove(other)
                district.questions += other.questions
                district.variables |= other.variables
        merged.append(district)
    return merged
