"""The command line: the only place that wires the packages together.

Each module here imports what it needs inside its commands, so that `--help` stays quick.
"""

import sys

import typer

from strilka.cli import bench, calc, decode, drawing, log, plans, prove, running, scenarios
from strilka.errors import InputError

_MOST_PROBLEMS = 200

app = typer.Typer(
    help="Strilka, an open railway signalling system. Not certified: never for real trains.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(running.up)
app.command()(running.status)
app.command(context_settings={"ignore_unknown_options": True})(running.send)
app.command()(running.signin)
app.command()(running.run)
app.command()(plans.check)
app.command()(plans.routes)
app.command()(prove.prove)
app.command()(drawing.draw)
app.command()(scenarios.test)
app.command()(decode.decode)
app.add_typer(calc.app, name="calc")
app.add_typer(log.app, name="log")
app.add_typer(bench.app, name="bench")


def main() -> None:
    try:
        app()
    except InputError as error:
        for problem in error.problems[:_MOST_PROBLEMS]:
            print(problem, file=sys.stderr)
        if len(error.problems) > _MOST_PROBLEMS:
            print(f"And {len(error.problems) - _MOST_PROBLEMS} more.", file=sys.stderr)
        sys.exit(2)
