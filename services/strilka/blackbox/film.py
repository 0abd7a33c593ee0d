"""The recording as one stream in order of time, with what was merged in. One segment at a time."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from google.protobuf.message import DecodeError

from strilka import wire
from strilka.blackbox.chain import MERGED, STATION
from strilka.blackbox.records import Kept, Note, unpack
from strilka.blackbox.seals import Check
from strilka.blackbox.segment import UNDECODABLE, Damage, Segment, list_segments, peek_opening
from strilka.blackbox.station import Station
from strilka.bus.timing import LONG_AGO, NEVER
from strilka.errors import InputError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NO_LETTER = wire.Letter()


@dataclass(frozen=True)
class Period:
    since_ms: int = LONG_AGO
    until_ms: int = NEVER

    def __contains__(self, time_ms: int) -> bool:
        return self.since_ms <= time_ms <= self.until_ms


ALWAYS = Period()


class Shot(NamedTuple):
    time_ms: int
    item: Kept | Note | Damage
    station: Station | None
    """As its segment describes it. None if that part is damaged, and no earlier one tells."""
    letter: wire.Letter = _NO_LETTER
    """Of an item that is an envelope."""


def parse_time(text: str, option: str) -> int:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        message = f"{text!r} is not a time. Write it as 2026-03-01T14:30, in UTC, or add +02:00."
        raise InputError.of(message, option) from None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) // timedelta(milliseconds=1)


def time_words(time_ms: int) -> str:
    moment = _EPOCH + timedelta(milliseconds=time_ms)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def film(folder: Path, check: Check, period: Period = ALWAYS) -> Iterator[Shot]:
    """Every segment that touches the period, whole: the caller needs the state that led to it."""
    fills = sorted(_fills(folder / MERGED, period), reverse=True)
    playing: list[tuple[int, int, Shot, Iterator[Shot]]] = []
    order = itertools.count()

    def advance(reel: Iterator[Shot]) -> None:
        if shot := next(reel, None):
            heapq.heappush(playing, (shot.time_ms, next(order), shot, reel))

    def before(time_ms: int) -> Iterator[Shot]:
        while True:
            next_ms = min(time_ms, playing[0][0]) if playing else time_ms
            if fills and fills[-1][0] <= next_ms:
                advance(_play([fills.pop()[1]], check))
            elif playing and playing[0][0] < time_ms:
                _, _, shot, reel = heapq.heappop(playing)
                yield shot
                advance(reel)
            else:
                return

    for shot in _play(_own(folder, period), check):
        if fills or playing:
            yield from before(shot.time_ms)
        yield shot
    yield from before(NEVER)


def _own(folder: Path, period: Period) -> Iterator[Path]:
    paths = [path for _, path in list_segments(folder)]
    openings = [None if period == ALWAYS else peek_opening(path) for path in paths]
    for at, (path, opening) in enumerate(zip(paths, openings, strict=True)):
        after = openings[at + 1] if at + 1 < len(paths) else None
        # Where the clock was set back, a segment's times cannot be told from the outside.
        if opening and after and after.time_ms < opening.time_ms:
            yield path
        elif not (after and after.time_ms < period.since_ms):
            # A gap is noted where it ends, so the segment just after the period is needed too.
            earlier = openings[at - 1] if at else opening
            if not (
                earlier and opening and min(earlier.time_ms, opening.time_ms) > period.until_ms
            ):
                yield path


def _fills(folder: Path, period: Period) -> Iterator[tuple[int, Path]]:
    for _, path in list_segments(folder):
        opening = peek_opening(path)
        if opening is None or opening.time_ms <= period.until_ms:
            yield opening.time_ms if opening else 0, path


def _play(paths: Iterator[Path] | list[Path], check: Check) -> Iterator[Shot]:
    station, time_ms = None, 0
    for path in paths:
        segment = Segment(path, check)
        for item in segment.read():
            if isinstance(item, Damage):
                if path.exists():  # Otherwise it has expired since it was listed.
                    yield Shot(time_ms, item, station)
                continue
            time_ms = item.time_ms
            if isinstance(item, Kept):
                try:
                    letter = wire.Envelope.FromString(item.payload).letter
                except DecodeError:
                    damage = Damage(path, segment.end, "a sealed message is not an envelope")
                    yield Shot(time_ms, damage, station)
                else:
                    yield Shot(time_ms, item, station, letter)
                continue
            if item is segment.opening:
                try:
                    station = _station(segment.contents.attachments[STATION])
                except UNDECODABLE:
                    yield Shot(time_ms, Damage(path, 0, "does not describe its station"), None)
            yield Shot(time_ms, item, station)


@lru_cache(maxsize=4)
def _station(packed: bytes) -> Station:
    return Station.decode(unpack(packed))
