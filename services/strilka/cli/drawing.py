"""The command that draws a plan."""

from pathlib import Path
from typing import Annotated

import typer

from strilka.cli.plans import print_output
from strilka.errors import InputError


def draw(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="The station's plan.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.svg", help="Where to write it.")
    ],
) -> None:
    """Draw the single-line plan."""
    from strilka.drawing.layout import lay_out
    from strilka.drawing.svg import for_paper
    from strilka.plan.reader import read_plan
    from strilka.textfile import write_whole

    if output.suffix.lower() != ".svg":
        raise InputError.of("the drawing is SVG. Give a file name that ends in .svg.", output)
    plan = read_plan(plan_file)
    write_whole(output, for_paper(plan, lay_out(plan)).encode())
    print_output(f"Drew {plan.name} in {output}.\n")
