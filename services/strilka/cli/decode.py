"""`strilka decode`: the fixes in a log, or from a receiver as they come."""

import contextlib
import json
import os
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from strilka.errors import InputError

if TYPE_CHECKING:
    from strilka.telemetry.fix import Fix, Flaw
    from strilka.telemetry.receiver import Source


def decode(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A log, or - for standard input, or a receiver: a serial port or tcp://HOST:PORT.",
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, one object a line.")] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Also list reports that lack a position or a time.")
    ] = False,
    baud: Annotated[int | None, typer.Option(metavar="N", help="Of a serial port: 9600.")] = None,
) -> None:
    """List the fixes in an NMEA, EGTS or Wialon IPS log, or those of a receiver."""
    from strilka.telemetry.logs import Log
    from strilka.telemetry.receiver import LEAST_BAUD, MOST_BAUD, USUAL_BAUD, parse_source

    if baud is not None and not LEAST_BAUD <= baud <= MOST_BAUD:
        raise InputError.of(f"--baud is {baud}. Give from {LEAST_BAUD} to {MOST_BAUD}.")
    try:
        source = Path("/dev/stdin") if file == "-" else parse_source(file, baud or USUAL_BAUD)
    except ValueError as error:
        raise InputError.of(str(error), file) from None
    listing = _Listing(file, as_json, everything)
    if not isinstance(source, Path):
        _follow(source, listing)
        return
    log = Log.read(source)
    for terminal, fix in log.fixes():
        listing.add(fix, terminal)
    listing.sum_up(f"{log.protocol}{' with no checksums' * log.unchecked}", log.frames, log.skipped)


def _follow(source: "Source", listing: "_Listing") -> None:
    import asyncio

    from strilka.telemetry.nmea import NmeaReader
    from strilka.telemetry.receiver import listen, trouble

    def hear(fix: "Fix") -> None:
        listing.add(fix, None)
        listing.write("", flush=True)

    reader = NmeaReader()
    try:
        with contextlib.suppress(KeyboardInterrupt):
            asyncio.run(listen(source, reader, hear))
    except OSError as error:
        raise InputError.of(f"cannot be read: {trouble(error)}.", listing.source) from None
    listing.sum_up("NMEA", reader.frames, reader.skipped)


class _Listing:
    def __init__(self, source: str, as_json: bool, everything: bool) -> None:
        self.source, self._as_json, self._everything = source, as_json, everything
        self._fixes = self._valid = self._incomplete = 0

    def add(self, fix: "Fix", terminal: str | None) -> None:
        if fix.lat_deg is None or fix.clock is None:
            self._incomplete += 1
            if not self._everything:
                return
        else:
            self._fixes += 1
            self._valid += fix.valid
        self.write((_as_json if self._as_json else _in_words)(fix, terminal) + "\n")

    def write(self, text: str, *, flush: bool = False) -> None:
        try:
            print(text, end="", flush=flush)
        except OSError as error:
            # Python would meet the same fault again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                raise typer.Exit from None
            raise InputError.of(f"the output cannot be written: {error.strerror}.") from None

    def sum_up(self, protocol: str, frames: int, skipped: "Counter[Flaw]") -> None:
        self.write("", flush=True)
        summary = f"{self.source}: {protocol}. Frames read: {frames}, skipped: {skipped.total()}"
        if skipped:
            summary += f" ({', '.join(f'{flaw}: {n}' for flaw, n in sorted(skipped.items()))})"
        summary += f". Fixes: {self._fixes}, valid: {self._valid}."
        if self._incomplete:
            hint = "" if self._everything else ", which --all lists"
            summary += f" Reports with no position or no time: {self._incomplete}{hint}."
        print(summary, file=sys.stderr)


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)


def _as_json(fix: "Fix", terminal: str | None) -> str:
    return json.dumps(
        {
            "time": fix.iso_time,
            "lat": _rounded(fix.lat_deg, 9),
            "lon": _rounded(fix.lon_deg, 9),
            "speed_kmh": _rounded(fix.speed_kmh, 4),
            "valid": fix.valid,
            "course_deg": fix.course_deg,
            "inputs": fix.inputs,
            "old": fix.old,
            "terminal": terminal,
        }
    )


def _in_words(fix: "Fix", terminal: str | None) -> str:
    place = "no position"
    if fix.lat_deg is not None and fix.lon_deg is not None:
        place = f"{abs(fix.lat_deg):9.6f} {'NS'[fix.lat_deg < 0]}"
        place += f" {abs(fix.lon_deg):10.6f} {'EW'[fix.lon_deg < 0]}"
    speed = "" if fix.speed_kmh is None else f"{fix.speed_kmh:.1f} km/h"
    course = "" if fix.course_deg is None else f"course {fix.course_deg:3.0f}"
    notes = ["valid" if fix.valid else "void", *["old"] * fix.old]
    notes += [f"terminal {ascii(terminal)[1:-1]}"] if terminal else []
    return (
        f"{fix.iso_time or 'no time':24}  {place:24}  {speed:>10}  {course:10}  {', '.join(notes)}"
    )
