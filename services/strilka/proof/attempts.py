"""The tests that a signal engineer would make of a doubtful route, the most telling first."""

from collections.abc import Iterator
from typing import NamedTuple

from strilka.plan.model import Plan, SectionId
from strilka.proof.properties.movements import Movement
from strilka.proof.rehearsal import Action
from strilka.proof.system import System
from strilka.routes.model import Route, RouteKind

WAIT = Action("wait")


class Attempt(NamedTuple):
    actions: tuple[Action, ...]
    about: tuple[str, str] | None = None
    """The kind and name of the object that it tests. It counts only if that is what fails."""


def attempts(system: System, route: Route) -> Iterator[Attempt]:
    """Each is a run that a real railway could make."""
    movements = system.spec.movements.of[route.start]
    movement = next((each for each in movements if route.id in each.routes), None)
    setting = (Action("route", route.id), WAIT)
    if movement:
        yield from _of_path(system, movement, setting)
    yield Attempt(setting)
    for point in movement.path.locks if movement else ():
        yield Attempt((*setting, Action("lose", point), WAIT))
    yield from _of_aspects(system, route, movement, setting)
    yield from _of_release(system, route, setting)


def running_order(plan: Plan, route: Route) -> list[SectionId]:
    """The approach section, the route's own, and the one beyond if there is one."""
    beyond = plan.signals[route.end_signal].into if route.end_signal else route.to
    order = [plan.signals[route.start].approach, *route.sections]
    return order if beyond == order[-1] else [*order, beyond]


def _of_path(system: System, movement: Movement, setting: tuple[Action, ...]) -> Iterator[Attempt]:
    path = movement.path
    block = system.spec.watch.lines.block(path.line).sections if path.line else ()
    for point in dict.fromkeys(p for claim in movement.claims for p, _ in claim.step.locks):
        yield Attempt((*setting, Action("lose", point), WAIT), ("point", point))
    for section in (*path.to_be_clear, *block):
        yield Attempt((*setting, Action("occupy", section), WAIT), ("section", section))


def _of_aspects(
    system: System, route: Route, movement: Movement | None, setting: tuple[Action, ...]
) -> Iterator[Attempt]:
    ends = [route.end_signal]
    if movement and movement.path.end_signal:
        ends.append(movement.path.end_signal.name)
    for end in dict.fromkeys(ends):
        for onward in system.table.by_start.get(end, ()) if end else ():
            if route.kind is onward.kind is RouteKind.TRAIN:
                yield Attempt((*setting, Action("route", onward.id), WAIT))


def _of_release(system: System, route: Route, setting: tuple[Action, ...]) -> Iterator[Attempt]:
    """Occupancy in the order that the table expects, which may not be the order on the ground."""
    order = running_order(system.plan, route)
    actions = (*setting, Action("occupy", order[0]))
    for left, entered in zip(order, (*order[1:], None), strict=True):
        actions += (Action("occupy", entered),) if entered else ()
        actions += (Action("clear", left), WAIT)
        yield Attempt(actions)
