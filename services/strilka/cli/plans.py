"""The commands that read a plan and start nothing."""

from pathlib import Path
from typing import Annotated

import typer

PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="The station's plan.")]


def check(plan_file: PlanFile) -> None:
    """Report all of a plan's errors."""
    from strilka.plan.reader import read_plan
    from strilka.routes.derive import derive_routes

    plan = read_plan(plan_file)
    table = derive_routes(plan)
    print(
        f"{plan.name}: {len(plan.points)} points, {len(plan.sections)} sections, "
        f"{len(plan.signals)} signals, {len(table.routes)} routes. No errors."
    )


def routes(plan_file: PlanFile) -> None:
    """Print the route table."""
    from strilka.plan.reader import read_plan
    from strilka.routes.derive import derive_routes

    for route in derive_routes(read_plan(plan_file)).routes:
        print(route.id)
