"""The commands that read a plan and start nothing."""

import json
import os
import shutil
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from strilka.errors import InputError, Problem

if TYPE_CHECKING:
    from strilka.plan.model import Plan
    from strilka.routes.model import RouteTable

PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="The station's plan.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
_WIDTH_OF_A_PIPE = 160


def check(plan_file: PlanFile, as_json: AsJson = False) -> None:
    """Report all of a plan's errors, and warn of likely slips."""
    from strilka.plan.reader import LIMIT_BYTES, parse_with_places
    from strilka.plan.slips import slips
    from strilka.textfile import read_text

    try:
        plan, places = parse_with_places(read_text(plan_file, LIMIT_BYTES), str(plan_file))
        table = derive(plan, plan_file)
    except InputError as error:
        if as_json:
            _print_report({"ok": False}, error.problems, [])
        raise
    warnings = slips(plan, places, table.by_start)
    counts = {
        "points": len(plan.points),
        "sections": len(plan.sections),
        "signals": len(plan.signals),
        "routes": len(table.routes),
    }
    if as_json:
        _print_report({"ok": True, "name": plan.name, **counts}, [], warnings)
        return
    for each in warnings:
        print(Problem(each.source, each.line, f"warning: {each.message}"), file=sys.stderr)
    sizes = ", ".join(_counted(count, things) for things, count in counts.items())
    warned = f", {_counted(len(warnings), 'warnings')}" if warnings else ""
    print_output(f"{plan.name}: {sizes}. No errors{warned}.\n")


def routes(
    plan_file: PlanFile,
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .json, .csv, .xlsx or .html."),
    ] = None,
) -> None:
    """Print the route table, or write the engineer's tables to a file."""
    from strilka.plan.reader import read_plan
    from strilka.routes.tables.jsonfile import write_json
    from strilka.routes.tables.terminal import write_text
    from strilka.routes.tables.writer import write_table
    from strilka.textfile import same_file

    plan = read_plan(plan_file)
    table = derive(plan, plan_file)
    if output is not None:
        if same_file(output, plan_file):
            raise InputError.of("this is the plan itself. Name another file.", output)
        write_table(output, plan, table)
        print(f"Wrote {_counted(len(table.routes), 'routes')} to {output}.", file=sys.stderr)
    if as_json:
        print_output(write_json(plan, table))
    elif output is None:
        print_output(
            write_text(plan, table, shutil.get_terminal_size((_WIDTH_OF_A_PIPE, 0)).columns)
        )


def derive(plan: "Plan", plan_file: Path) -> "RouteTable":
    from strilka.routes.derive import derive_routes

    try:
        return derive_routes(plan)
    except InputError as error:
        raise InputError(Problem(str(plan_file), 0, p.message) for p in error.problems) from None


def _counted(count: int, things: str) -> str:
    return f"{count} {things.removesuffix('s') if count == 1 else things}"


def _print_report(facts: dict[str, Any], errors: list[Problem], warnings: list[Problem]) -> None:
    found = {"errors": list(map(asdict, errors)), "warnings": list(map(asdict, warnings))}
    print_output(
        json.dumps(facts | found, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"
    )


def print_output(output: str | bytes) -> None:
    """JSON comes as bytes, for it is UTF-8 whatever the terminal is."""
    if isinstance(output, str):
        output = output.encode(sys.stdout.encoding, "backslashreplace")
    try:
        typer.echo(output, nl=False)
    except OSError as error:
        # Python would meet the same fault again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError.of(f"the output cannot be written: {error.strerror}.") from None
