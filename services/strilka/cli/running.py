"""The commands that start a station, and speak to one that runs."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from strilka.errors import InputError

if TYPE_CHECKING:
    from strilka.runtime.owner import Owner

DATA = Path(".strilka")
HOST = "127.0.0.1"
WORKSTATION_PORT = 8520
RETAIN_DAYS = 31.0
BROKER_VARIABLE = "STRILKA_BROKER"

Data = Annotated[Path, typer.Option("--data", metavar="DIR", help="The data folder.")]
Host = Annotated[
    str, typer.Option("--host", metavar="ADDRESS", help="Where the workstation listens.")
]
BrokerUrl = Annotated[
    str | None,
    typer.Option(
        "--broker",
        metavar="URL",
        envvar=BROKER_VARIABLE,
        show_envvar=False,
        help="A broker of your own, as mqtt://[USER:PASSWORD@]HOST[:PORT]. "
        f"Or set {BROKER_VARIABLE}.",
    ),
]
Table = Annotated[
    Path | None,
    typer.Option("--table", metavar="FILE", help="A route table, in place of the derived one."),
]
Unproved = Annotated[
    bool,
    typer.Option("--unproved", help="Skip the proof, and show a banner. For simulation only."),
]
RetainDays = Annotated[
    float, typer.Option(metavar="N", help="How long the black box keeps what it records.")
]
Telemetry = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="The terminals and satellite receivers to take reports from."
    ),
]


def up(
    plan: Annotated[
        str | None,
        typer.Argument(
            metavar="PLAN",
            help="A plan file, or a packaged one such as stepova. "
            "With none, the demonstration line, with trains running.",
        ),
    ] = None,
    data: Data = DATA,
    port: Annotated[
        int,
        typer.Option(metavar="N", min=0, max=65535, help="The workstation's port. 0: any free."),
    ] = WORKSTATION_PORT,
    broker: BrokerUrl = None,
    speed: Annotated[
        float, typer.Option(metavar="X", help="Seconds of railway time in a real second.")
    ] = 1.0,
    host: Host = HOST,
    table: Table = None,
    unproved: Unproved = False,
    retain_days: RetainDays = RETAIN_DAYS,
    telemetry: Telemetry = None,
) -> None:
    """Start a whole station, with a simulated railway."""
    from strilka.cli import up as station

    with station.stopping_quietly():
        station.hide_password(broker, BROKER_VARIABLE)
        days = _retention(retain_days)
        station.up(
            station.Wishes(plan, table, data, host, port, broker, speed, unproved, days, telemetry)
        )


def run(
    service: Annotated[
        str,
        typer.Argument(
            metavar="SERVICE",
            help="interlocking-a, interlocking-b, interlocking-c, object-controller, "
            "track-circuit, workstation, blackbox, simulator, onboard, block-centre or broker. "
            "On a plan of several stations, a station's own are named as in "
            "STATION.interlocking-a.",
        ),
    ],
    data: Data = DATA,
    plan: Annotated[
        str | None,
        typer.Option("--plan", metavar="PLAN", help="A plan, in place of the data folder's copy."),
    ] = None,
    table: Table = None,
    broker: BrokerUrl = None,
    host: Host = HOST,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            max=65535,
            help=f"The port of the workstation ({WORKSTATION_PORT}) or of the broker (1883).",
        ),
    ] = None,
    metrics_port: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, max=65535, help="The port of /metrics and /health. 0: any free."
        ),
    ] = 0,
    unproved: Unproved = False,
    retain_days: RetainDays = RETAIN_DAYS,
    telemetry: Telemetry = None,
    traffic: Annotated[bool, typer.Option("--traffic", hidden=True)] = False,
    supervised: Annotated[bool, typer.Option("--supervised", hidden=True)] = False,
) -> None:
    """Run one service in the foreground."""
    # structlog loads Rich if it can, which a service never uses and which slows every start.
    sys.modules.setdefault("rich", None)  # type: ignore[arg-type]
    from strilka.cli import service as one
    from strilka.cli.up import hide_password, stopping_quietly

    with stopping_quietly():
        hide_password(broker, BROKER_VARIABLE)
        if port is None and service == "workstation":
            port = WORKSTATION_PORT
        days = _retention(retain_days)
        wishes = one.Wishes(
            service,
            data,
            plan,
            table,
            broker,
            host,
            port,
            metrics_port,
            unproved,
            days,
            traffic,
            telemetry,
        )
        one.run(wishes, supervised)


def _retention(days: float) -> float:
    if not 0 < days <= 36_500:
        raise InputError.of("--retain-days must be above 0, and at most 36500.")
    return days


def status(
    data: Data = DATA,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show the running services. Exits with 1 unless all are healthy."""
    from strilka.runtime.folder import DataFolder
    from strilka.runtime.status import read_status

    found = read_status(DataFolder(data))
    if as_json:
        print(json.dumps(found))
    elif not found["services"]:
        print(f"No station is running on {data}. Start one with `strilka up`.")
    else:
        print("Ready." if found["ready"] else "Not ready.")
        print(f"Workstation: {found['url'] or 'none'}\nBroker: {found['broker'] or 'none'}")
        print(f"Terminal server: {found['terminals'] or 'none'}")
        width = max(len(each["name"]) for each in found["services"])
        for each in found["services"]:
            state = "healthy" if each["healthy"] else "unhealthy" if each["pid"] else "down"
            pid, metrics = each["pid"] or "", each["metrics"] or ""
            print(f"{each['name']:{width}}  {state:10} {pid:>7}  {metrics}")
    raise typer.Exit(0 if found["ready"] else 1)


def send(
    line: Annotated[
        list[str], typer.Argument(metavar="LINE", help='Such as "route Ч 4П" or "wait 5".')
    ],
    data: Data = DATA,
) -> None:
    """Run one line of the scenario language on the running station."""
    with _owner(data) as owner:
        outcome = owner.do(" ".join(line))
    print(outcome["text"])
    raise typer.Exit(0 if outcome["ok"] else 1)


def signin(data: Data = DATA) -> None:
    """Print a new one-time link that signs a browser in."""
    with _owner(data) as owner:
        print(owner.signin_link())


@contextmanager
def _owner(data: Path) -> Iterator["Owner"]:
    from strilka.runtime.folder import DataFolder
    from strilka.runtime.owner import NoAnswerError, Owner

    try:
        yield Owner(DataFolder(data))
    except NoAnswerError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(1) from None


def find_plan(name: str | None) -> Path:
    """A file of that name comes before a packaged station."""
    from os.path import isdir, lexists

    from strilka_hil.packaged import DEFAULT, packaged_stations

    stations = packaged_stations()
    if name is None:
        return stations[DEFAULT]
    if name.lower() in stations and (isdir(name) or not lexists(name)):  # noqa: PTH112
        return stations[name.lower()]
    if not lexists(name) and not {"/", "."} & set(name):
        message = f"there is no such file. The packaged stations are {', '.join(stations)}."
        raise InputError.of(message, name)
    return Path(name)
