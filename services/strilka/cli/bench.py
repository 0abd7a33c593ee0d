"""`strilka bench`: the benchmarks."""

import json
from collections.abc import Callable
from typing import Annotated, Any

import typer

from strilka.cli.plans import AsJson, print_output
from strilka.errors import Problems

app = typer.Typer(help="Run a benchmark.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def onboard(
    locomotives: Annotated[int | None, typer.Option(metavar="N", help="How many run.")] = None,
    seconds: Annotated[float | None, typer.Option(metavar="S", help="Of railway time.")] = None,
    as_json: AsJson = False,
) -> None:
    """The share of a core that the onboard service takes for many locomotives."""
    options = _given(
        locomotives=("--locomotives", locomotives, 1, 1000), seconds=("--seconds", seconds, 1, 3600)
    )
    from strilka_hil.benchmarks.onboard import describe, measure

    _print(measure(**options), describe, as_json)


@app.command()
def headway(
    speed: Annotated[float | None, typer.Option(metavar="KMH", help="Of both trains.")] = None,
    train: Annotated[float | None, typer.Option(metavar="M", help="A train's length.")] = None,
    as_json: AsJson = False,
) -> None:
    """Moving block's headway beside three- and four-aspect block, on the same line."""
    options = _given(speed_kmh=("--speed", speed, 20, 160), train_m=("--train", train, 20, 1500))
    from strilka_hil.benchmarks.headway import describe, measure

    _print(measure(**options), describe, as_json)


def _given(**options: tuple[str, float | None, float, float]) -> dict[str, Any]:
    """The options that were given, each within its range. The benchmark has the defaults."""
    problems = Problems("")
    for flag, value, least, most in options.values():
        if value is not None and not least <= value <= most:
            problems.add(0, f"{flag} is {value}. Give from {least} to {most}.")
    problems.raise_any()
    return {name: value for name, (_, value, _, _) in options.items() if value is not None}


def _print(
    result: dict[str, Any], describe: Callable[[dict[str, Any]], str], as_json: bool
) -> None:
    print_output((json.dumps(result) if as_json else describe(result).rstrip("\n")) + "\n")
