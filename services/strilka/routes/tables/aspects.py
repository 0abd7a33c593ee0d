"""What a route's signal shows for each state of what lies ahead (SG-1, BL-1)."""

from strilka.plan.aspects import Aspect
from strilka.plan.model import Plan, Position, SectionKind, SignalKind
from strilka.routes.model import Route, RouteKind
from strilka.routes.tables.columns import BLOCKS, NEXT_SIGNAL, Column

_STRAIGHT = (Aspect.YELLOW, Aspect.GREEN, Aspect.FLASHING_YELLOW)
_DIVERGING = (Aspect.TWO_YELLOWS, Aspect.TWO_YELLOWS_FLASHING, Aspect.TWO_YELLOWS_FLASHING)
_BY_BLOCKS = {
    3: (Aspect.YELLOW, Aspect.GREEN, Aspect.GREEN),
    4: (Aspect.YELLOW, Aspect.YELLOW_GREEN, Aspect.GREEN),
}


def aspects_of(plan: Plan, route: Route) -> dict[Column, Aspect]:
    """A buffer stop counts as a next signal that is always closed."""
    if route.kind is RouteKind.SHUNT:
        return dict.fromkeys(NEXT_SIGNAL if route.end_signal else NEXT_SIGNAL[:1], Aspect.WHITE)
    shown = _DIVERGING if Position.MINUS in route.points.values() else _STRAIGHT
    if plan.sections[route.to].kind is SectionKind.BLOCK:
        if plan.signals[route.start].kind is SignalKind.EXIT:
            return dict(zip(BLOCKS, _BY_BLOCKS[plan.aspects], strict=True))
        return dict(zip(BLOCKS, (shown[0], shown[1], shown[1]), strict=True))
    return dict(zip(NEXT_SIGNAL, shown if route.end_signal else shown[:1], strict=False))
