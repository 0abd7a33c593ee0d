"""From a plan and a route table to the station's logic."""

from strilka.logic.circuit import Logic
from strilka.logic.room import RelayRoom
from strilka.logic.templates import (
    aspect,
    calling_on,
    code,
    dummy,
    line,
    point,
    protection,
    responsible,
    route,
    section,
    signal,
)
from strilka.plan.model import Plan
from strilka.routes.model import RouteTable


def build_logic(plan: Plan, table: RouteTable) -> Logic:
    """Builds exactly what the table says, right or wrong. Judging it is the proof's business."""
    room = RelayRoom(plan, table)
    for template in (
        responsible,
        protection,
        dummy,
        section,
        point,
        line,
        route,
        signal,
        calling_on,
        aspect,
        code,
    ):
        template.write(room)
    passages = {name: [held.locked for held in each.passages] for name, each in room.routes.items()}
    circuit = room.circuit
    return Logic(circuit.in_order(), len(circuit.inputs), circuit.timers, passages)
