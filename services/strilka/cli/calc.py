"""`strilka calc`: the rules' formulas, with their working."""

import json
import math
import sys
from typing import Annotated

import typer

from strilka.cli.plans import AsJson, print_output
from strilka.errors import Problems

app = typer.Typer(
    help="Work out a figure by the rules.", no_args_is_help=True, rich_markup_mode=None
)


@app.callback()
def _calculations() -> None:
    """Without this, a lone command would lose its name."""


@app.command()
def headway(
    aspects: Annotated[int, typer.Option(metavar="N", help="3 or 4.")],
    block: Annotated[float, typer.Option(metavar="M", help="The length of a block section.")],
    train: Annotated[float, typer.Option(metavar="M", help="The length of a train.")],
    speed: Annotated[float, typer.Option(metavar="KMH", help="The speed of both trains.")],
    as_json: AsJson = False,
) -> None:
    """The least time between trains that follow each other on green signals (BL-5)."""
    from strilka.plan.headway import BRAKE_M_S2, LEAST_TWO_BLOCKS_M, Headway

    problems = Problems("")
    if aspects not in (3, 4):
        problems.add(0, f"--aspects is {aspects}. Give 3 or 4.")
    for flag, value, most, unit in (
        ("--block", block, 100_000, "m"),
        ("--train", train, 10_000, "m"),
        ("--speed", speed, 400, "km/h"),
    ):
        if not 1 <= value <= most:
            problems.add(0, f"{flag} is {value:g}. Give from 1 to {most} {unit}.")
    problems.raise_any()
    found, warnings = Headway(aspects, block, train, speed), []
    if block < found.least_block_m:
        warnings.append(
            f"two blocks make {2 * block:g} m. Under four aspects they must cover both "
            f"{LEAST_TWO_BLOCKS_M} m and the braking distance, which is {found.braking_m:.0f} m at "
            f"{BRAKE_M_S2} m/s². Make each at least {math.ceil(found.least_block_m)} m."
        )
    if as_json:
        print_output(json.dumps({"headway_min": found.minutes, "warnings": warnings}) + "\n")
    else:
        print_output(
            f"Spacing: {aspects} blocks of {block:g} m + a train of {train:g} m"
            f" = {found.spacing_m:g} m\n"
            f"Headway: 0.06 * {found.spacing_m:g} m / {speed:g} km/h = {found.minutes:.2f} min\n"
        )
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
