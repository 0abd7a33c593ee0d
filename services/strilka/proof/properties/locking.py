"""What must hold of sections and points, whether or not a signal is open."""

from collections.abc import Iterator

from strilka.logic.expr import TRUE
from strilka.plan.model import Position, SectionKind
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Claim, Movements
from strilka.proof.properties.signals import secured, steady
from strilka.proof.properties.watch import Watch


def claimed(watch: Watch, movements: Movements, claim: Claim) -> Iterator[Property]:
    step, section = claim.step, claim.step.section
    routes = [route for movement in claim.movements for route in movement.routes]
    situation = f"a {'shunt' if step.shunt else 'train'} has been admitted to section {section}"
    words = "{} is unlocked, though not by RT-13 to RT-16"
    locked = Demand(watch.io.locked(section), words, "section", section)
    yield Property(Kind.RELEASE, claim.held, situation, [locked], routes)
    points = [each for setting in step.locks for each in secured(watch, *setting)]
    yield Property(Kind.HELD, claim.held, f"{situation} and not left it", points, routes)
    claims = movements.on[section]
    alone = [
        Demand(~other.held, "so has another movement", "section", section)
        for other in claims[: claims.index(claim)]
        if None in (step.shared_by, other.step.shared_by) or step.shared_by == other.step.shared_by
    ]
    yield Property(Kind.HOSTILE, claim.held, situation, alone, routes)


def throws(watch: Watch, movements: Movements) -> Iterator[Property]:
    plan, io = watch.plan, watch.io
    for pair in dict.fromkeys(map(plan.pair, plan.points)):
        first = pair[0]
        sections = dict.fromkeys(plan.points[point].section for point in pair)
        free = [
            *(Demand(~io.held(first, lie).was, "it is locked", "point", first) for lie in Position),
            *(Demand(~watch.blocked[p].was, "point {} is blocked", "point", p) for p in pair),
        ]
        words = "section {} has not been released since the cold start"
        restored = [Demand(movements.release.restored[s], words, "section", s) for s in sections]
        for lie in Position:
            drive = io.drive(first, lie)
            starts, situation = drive & ~drive.was, f"point {first} starts to move to {lie.leg}"
            one_way = Demand(~io.drive(first, lie.other), "it is driven the other way too")
            auxiliary = watch.done("pair", first, f"force_{lie.leg}")
            clear = [steady(watch, section, unless=auxiliary) for section in sections]
            yield Property(Kind.THROW, starts, situation, [*free, *clear, one_way])
            yield Property(Kind.COLD, starts, situation, restored)
        live = Demand(io.live, "the field is not under control")
        yield Property(Kind.LIVE, io.driven(first), f"point {first} is being driven", [live])


def cold_start(watch: Watch, movements: Movements) -> Iterator[Property]:
    for name, section in watch.plan.sections.items():
        if section.kind is not SectionKind.BLOCK:
            holds = watch.io.locked(name) | movements.release.restored[name]
            words = "section {} is unlocked without an artificial release"
            demand = Demand(holds, words, "section", name)
            yield Property(Kind.COLD, TRUE, "there has been a cold start", [demand])
    # The proof of a line rests on these.
    for name in dict.fromkeys(end.inside for end in watch.plan.ends):
        restored = watch.io.restored(name)
        lawful = (~restored | movements.release.restored[name]) & (restored | ~restored.was)
        words = "section {} is not released once, artificially and for good"
        demand = Demand(lawful & (restored | ~watch.io.known_empty), words, "section", name)
        yield Property(Kind.COLD, TRUE, "there has been a cold start", [demand])
