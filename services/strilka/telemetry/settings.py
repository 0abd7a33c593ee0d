"""The file that `--telemetry` names: where to listen, who may report, and which receivers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from strilka.errors import InputError, Problems
from strilka.plan.document import Node, parse_document
from strilka.plan.fields import Fields
from strilka.telemetry.fix import Protocol
from strilka.telemetry.logs import Log
from strilka.telemetry.receiver import LEAST_BAUD, MOST_BAUD, USUAL_BAUD, Source, parse_source
from strilka.telemetry.register import Terminal
from strilka.telemetry.server import Limits
from strilka.textfile import read_text

VERSION = "1"
_LIMIT_BYTES = 2**20
_MOST_RECEIVERS = 32
_LONGEST_PATH = 1024


@dataclass(frozen=True)
class Receiver:
    name: str
    train: str
    source: Source | Log


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 0
    limits: Limits = field(default_factory=Limits)
    terminals: tuple[Terminal, ...] = ()
    receivers: tuple[Receiver, ...] = ()


def read_settings(path: Path) -> Settings:
    problems = Problems(str(path))
    fields, usual = Fields(problems), Settings()
    root = parse_document(read_text(path, _LIMIT_BYTES), str(path))
    keys = ("host", "port", "idle", "terminals", "receivers")
    top = fields.record(root, "the file", ("telemetry",), keys)
    fields.choice(top.get("telemetry"), "the format's version", (VERSION,))
    settings = Settings(
        host=fields.name(top.get("host"), "host", _LONGEST_PATH) or usual.host,
        port=fields.whole(top.get("port"), "port", 0, 65535) or usual.port,
        limits=Limits(
            idle_s=fields.number(top.get("idle"), "idle", 1, 86_400) or usual.limits.idle_s
        ),
        terminals=tuple(_terminals(fields, top.get("terminals"))),
        receivers=tuple(_receivers(fields, top.get("receivers"), path.parent)),
    )
    problems.raise_any()
    return settings


def _terminals(fields: Fields, node: Node | None) -> Iterator[Terminal]:
    for name, line, body in fields.named(node, "terminal"):
        said = fields.record(body, f"terminal {name}", (), ("train", "password"))
        password = said["password"].text if "password" in said else None
        if "password" in said and not password:
            fields.problems.add(line, f"terminal {name} has an empty password. Give or remove it.")
        yield Terminal(name, fields.name(said.get("train"), "a train") or "", password)


def _receivers(fields: Fields, node: Node | None, folder: Path) -> Iterator[Receiver]:
    trains: set[str] = set()
    for index, (name, line, body) in enumerate(fields.named(node, "receiver")):
        what = f"receiver {name}"
        if index == _MOST_RECEIVERS:
            fields.problems.add(line, f"{what} is past the limit of {_MOST_RECEIVERS} receivers.")
            return
        said = fields.record(body, what, ("source",), ("train", "baud"))
        train = fields.name(said.get("train"), "a train") or ""
        if train and train in trains:
            fields.problems.add(line, f"{what} is the second on train {train}. Keep one.")
        trains.add(train)
        baud = fields.whole(said.get("baud"), "baud", LEAST_BAUD, MOST_BAUD) or USUAL_BAUD
        if text := fields.name(said.get("source"), f"the source of {what}", _LONGEST_PATH):
            try:
                yield Receiver(name, train, _source(text, baud, folder))
            except (ValueError, InputError) as error:
                fields.problems.add(said["source"].line, f"{what}: {error}")


def _source(text: str, baud: int, folder: Path) -> Source | Log:
    source = parse_source(text, baud, folder)
    if not isinstance(source, Path):
        return source
    if (log := Log.read(source)).protocol is not Protocol.NMEA:
        raise ValueError(f"{source} is a log of {log.protocol}, and one of NMEA is needed.")
    return log
