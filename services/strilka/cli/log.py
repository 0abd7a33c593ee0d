"""`strilka log`: the commands that read the black box."""

import heapq
import json
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from strilka.cli.plans import print_output
from strilka.cli.running import DATA, Data
from strilka.errors import InputError

if TYPE_CHECKING:
    from strilka.blackbox.film import Period
    from strilka.blackbox.seals import Check
    from strilka.blackbox.story import Line

_MOST_PRINTED = 20

app = typer.Typer(
    help="Check, read, replay or merge the black box.", no_args_is_help=True, rich_markup_mode=None
)

Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Since = Annotated[
    str | None, typer.Option(metavar="TIME", help="Such as 2026-03-01T14:30, UTC unless it says.")
]
Until = Annotated[str | None, typer.Option(metavar="TIME", help="As --since.")]
StationName = Annotated[
    str | None, typer.Option("--station", metavar="NAME", help="Of several stations, this one.")
]
Facts = dict[str, Any]


def _for_each(recorders: list[str], as_json: bool, work: Callable[[str], Facts]) -> None:
    """Does the work on each station's box. With one box, its facts are the whole answer."""
    found = {}
    for recorder in recorders:
        if len(recorders) > 1 and not as_json:
            print(f"{_station(recorder)}:")
        found[_station(recorder)] = work(recorder)
    ok = all(facts["ok"] for facts in found.values())
    if as_json:
        print(json.dumps({"ok": ok, "stations": found} if len(found) > 1 else found.popitem()[1]))
    raise typer.Exit(0 if ok else 1)


@app.command()
def verify(data: Data = DATA, station: StationName = None, as_json: Json = False) -> None:
    """Check that nothing has been changed or removed. Exits with 1 if it has."""
    _for_each(_recorders(data, station), as_json, lambda each: _verify(data, each, as_json))


def _verify(data: Path, recorder: str, as_json: bool) -> Facts:
    from strilka.blackbox import verify as verifier
    from strilka.blackbox.chain import is_recording
    from strilka.blackbox.film import time_words
    from strilka.blackbox.words import note_words

    folder, check = _box(data, recorder)
    running = is_recording(folder)
    found = verifier.verify(folder, check)
    gaps = [
        {
            "from": time_words(gap.facts["from_ms"]),
            "until": time_words(gap.time_ms),
            "cause": gap.facts["cause"],
            "text": note_words(gap),
        }
        for gap in found.gaps
    ]
    since = None if found.from_ms is None else time_words(found.from_ms)
    until = None if found.until_ms is None else time_words(found.until_ms)
    count = found.gap_count
    if found.open and not running and not found.damage:
        text = f"gap from {until} on: the recorder was killed, or this is a copy of a running box"
        if found.unsealed_bytes:
            text += f"; the last {found.unsealed_bytes} bytes were never sealed, and are ignored"
        gaps.append({"from": until, "until": None, "cause": "killed", "text": text})
        count += 1
    if not as_json:
        _list([f"{gap['text']}." for gap in gaps], count)
        _list([str(each) for each in found.damage], found.damage_count)
        if found.damage:
            print(f"FAILED: {_many(found.damage_count, 'problem')}. Keep the folder as it is.")
        else:
            expired = f" {_many(found.expired, 'earlier segment')} expired." * bool(found.expired)
            print(
                f"Intact: {_many(found.segments, 'segment')} from {since} to {until}, "
                f"with {_many(count, 'gap')}.{expired}\nThe chain ends in {found.head}."
            )
    problems = [{"file": str(p), "offset": at, "text": text} for p, at, text in found.damage]
    facts = {"ok": not found.damage, "segments": found.segments, "bytes": found.size_bytes}
    facts |= {"expired_segments": found.expired, "gap_count": count}
    span = {"from": since, "until": until, "head": found.head}
    return {**facts, **span, "gaps": gaps, "problems": problems}


@app.command()
def show(
    data: Data = DATA,
    since: Since = None,
    until: Until = None,
    object_name: Annotated[
        str,
        typer.Option("--object", metavar="NAME", help="A section, point, signal, route or train."),
    ] = "",
    operator: Annotated[str, typer.Option(metavar="NAME", help="Who gave the command.")] = "",
    station: StationName = None,
    as_json: Json = False,
) -> None:
    """List what happened. Exits with 1 if a part is damaged, and so left out."""
    from strilka.blackbox.film import film, time_words
    from strilka.blackbox.story import story
    from strilka.blackbox.words import printable

    period = _period(since, until)
    recorders = _recorders(data, station)

    def told(recorder: str) -> "Iterator[Line]":
        shots = film(*_box(data, recorder), period)
        for line in story(shots, period, object_name.strip(), operator.strip()):
            where = f"{_station(recorder)}: " * (len(recorders) > 1)
            yield line._replace(text=where + line.text)

    count, damaged = 0, False
    for line in heapq.merge(*map(told, recorders), key=lambda each: each.time_ms):
        time = time_words(line.time_ms)
        if as_json:
            facts = {"time": time, "kind": line.kind, "text": line.text}
            more = {"objects": list(filter(None, line.objects)), "operator": line.operator or None}
            print("," if count else "[", json.dumps(facts | more), sep="")
        else:
            print_output(f"{time}  {line.kind:11}  {printable(line.text)}\n")
        count += 1
        damaged |= line.kind == "damage"
    if as_json:
        print("]" if count else "[]")
    elif not count:
        print("Nothing in the black box matches.", file=sys.stderr)
    raise typer.Exit(1 if damaged else 0)


@app.command()
def replay(
    data: Data = DATA,
    since: Since = None,
    until: Until = None,
    station: StationName = None,
    as_json: Json = False,
) -> None:
    """Run the recorded frames again. Exits with 1 if an output differs, or cannot be checked."""
    period = _period(since, until)
    _for_each(_recorders(data, station), as_json, lambda each: _replay(data, each, period, as_json))


def _replay(data: Path, recorder: str, period: "Period", as_json: bool) -> Facts:
    from strilka.blackbox import replay as player
    from strilka.blackbox.film import film, time_words
    from strilka.interlocking.cycle import Executor

    folder, check = _box(data, recorder)
    found = player.replay(
        film(folder, check, period), lambda site, logic: Executor(site, logic).execute, period
    )
    if not as_json:
        _list(found.obstacles, len(found.obstacles))
        lines = [f"{time_words(time_ms)}  {text}." for time_ms, text in found.differences]
        _list(lines, found.difference_count)
        print(
            f"Replayed {_many(found.frames, 'frame')} and checked "
            f"{_many(found.drives, 'command')} to the field: "
            f"{_many(found.difference_count, 'difference')}."
        )
        if found.frames_unchecked or found.drives_unchecked:
            print(
                f"At the edges of the recording and its gaps, {found.frames_unchecked} frames "
                f"and {found.drives_unchecked} commands could not be checked."
            )
    listed = [{"time": time_words(ms), "text": text} for ms, text in found.differences]
    return {"ok": found.ok, **vars(found), "differences": listed}


@app.command()
def merge(
    other: Annotated[
        Path, typer.Argument(metavar="OTHER", help="The other recorder's data folder.")
    ],
    data: Data = DATA,
    station: StationName = None,
    as_json: Json = False,
) -> None:
    """Fill this black box's gaps from another's. Exits with 1 if some of that is refused."""
    _for_each(_recorders(data, station), as_json, lambda each: _merge(data, each, other, as_json))


def _merge(data: Path, recorder: str, other: Path, as_json: bool) -> Facts:
    from strilka.blackbox import merge as merger
    from strilka.blackbox.seals import HEAD
    from strilka.bus.signing import Ed25519Signer
    from strilka.runtime.folder import DataFolder

    (folder, check), ours = _box(data, recorder), DataFolder(data)
    # A bare black box comes with no key, and so has to be sealed with ours.
    theirs = (other, check) if os.path.isfile(other / HEAD) else _box(other, recorder)  # noqa: PTH113
    ours.check_keys(recorder)
    sign = Ed25519Signer(ours.private_key(recorder), {}).sign
    try:
        found = merger.merge(folder, sign, check, *theirs)
    except OSError as error:
        message = f"cannot be written: {error.strerror}. Mend that, and merge again."
        raise InputError.of(message, folder) from None
    if not as_json:
        _list(found.damage, len(found.damage))
        if found.refused:
            print(f"Refused {_many(found.refused, 'letter')}: not of this station, plan and keys.")
        print(f"Added {_many(found.added, 'letter')}.")
    return {"ok": not (found.refused or found.damage), **vars(found)}


def _station(recorder: str) -> str:
    return recorder.partition(".")[0]


def _recorders(data: Path, station: str | None) -> list[str]:
    from strilka.names import slug
    from strilka.runtime.folder import DataFolder

    recorders = DataFolder(data).recorders()
    if station is None:
        return recorders
    if (recorder := f"{slug(station)}.blackbox") not in recorders:
        known = ", ".join(_station(each) for each in recorders if "." in each)
        hint = f"Choose from {known}." if known else "It holds one station: leave out --station."
        raise InputError.of(f"there is no black box of {station}. {hint}", data)
    return [recorder]


def _box(data: Path, recorder: str) -> "tuple[Path, Check]":
    """The black box of a data folder, and the check of its seals by that folder's public key."""
    from functools import partial

    from strilka.bus.signing import Ed25519Signer
    from strilka.runtime.folder import DataFolder

    folder = DataFolder(data)
    try:
        os.scandir(folder.blackbox).close()
    except OSError as error:
        message = f"{error.strerror}. Name a data folder on which `strilka up` has run."
        raise InputError.of(f"there is no black box to read: {message}", folder.blackbox) from None
    signer = Ed25519Signer(bytes(32), folder.public_keys([recorder]))
    return folder.blackbox_of(recorder), partial(signer.verify, recorder)


def _period(since: str | None, until: str | None) -> "Period":
    from strilka.blackbox.film import ALWAYS, Period, parse_time

    period = Period(
        ALWAYS.since_ms if since is None else parse_time(since, "--since"),
        ALWAYS.until_ms if until is None else parse_time(until, "--until"),
    )
    if period.since_ms > period.until_ms:
        raise InputError.of("--since is later than --until. Swap them.")
    return period


def _list(lines: list[str], count: int) -> None:
    from strilka.blackbox.words import printable

    for line in lines[:_MOST_PRINTED]:
        print_output(f"{printable(line)}\n")
    if count > _MOST_PRINTED:
        print(f"And {count - _MOST_PRINTED} more.")


def _many(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
