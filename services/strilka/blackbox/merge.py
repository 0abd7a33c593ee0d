"""`log merge`: takes from another recorder the genuine letters that this one lacks.

They go into a chain of their own, so no sealed segment changes, and the recorder may be running.
"""

import contextlib
import statistics
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from strilka import wire
from strilka.blackbox.chain import MERGED, STATION, Chain, Disk, is_recording, lock
from strilka.blackbox.film import film
from strilka.blackbox.marks import Marks
from strilka.blackbox.records import Kept, Note
from strilka.blackbox.seals import HEAD, Check, Head, Sign, read_head
from strilka.blackbox.segment import Damage, list_segments, peek_opening
from strilka.blackbox.station import Station
from strilka.bus.link import Link
from strilka.bus.signing import Ed25519Signer
from strilka.bus.timing import LONG_AGO, NEVER
from strilka.errors import InputError

_SEGMENT_BYTES = 2**24
_SEGMENT_MS = 3_600_000
_LETTERS_A_SEAL = 512
_LEADS = 5
_MOST_LISTED = 100


@dataclass
class Merge:
    added: int = 0
    refused: int = 0
    """Letters that are not this station's, under any plan and keys that this box has recorded."""
    damage: list[str] = field(default_factory=list)
    """The parts of the other box that were left out."""


class _Holdings:
    """What this box has already."""

    def __init__(self, folder: Path, check: Check) -> None:
        self.marks = Marks(bounded=False)
        self.until_ms = LONG_AGO
        self._times_ms: dict[tuple[int, int], int] = {}
        """When some letters were heard, to compare the two recorders' clocks by."""
        self._links: list[tuple[Station, Link]] = []
        last = None
        for time_ms, item, station, letter in film(folder, check):
            if station and station is not last:
                self._learn(last := station)
            if isinstance(item, Kept):
                self.marks.add(letter)
                self.until_ms = max(self.until_ms, time_ms)
                if _is_sample(letter):
                    self._times_ms[letter.incarnation, letter.sequence] = time_ms

    def _learn(self, station: Station) -> None:
        if all(station != known for known, _ in self._links):
            keys = {name: bytes.fromhex(key) for name, key in station.public_keys.items()}
            # This link only inspects, and so needs no private key of worth.
            link = Link(station.site(), "blackbox", Ed25519Signer(bytes(32), keys), 0)
            self._links.insert(0, (station, link))

    def lead_ms(self, letter: wire.Letter, their_ms: int) -> int | None:
        """How far our clock is ahead of the other recorder's, if this letter shows it."""
        our_ms = self._times_ms.get((letter.incarnation, letter.sequence))
        return our_ms - their_ms if our_ms is not None and _is_sample(letter) else None

    def station_of(self, kept: Kept) -> Station | None:
        for station, link in self._links:
            if (heard := link.inspect(kept.payload)) and heard.letter.topic == kept.address:
                return station
        return None


def _is_sample(letter: wire.Letter) -> bool:
    return letter.HasField("track_report") and (letter.sequence < 8 or letter.sequence % 64 == 0)


def merge(folder: Path, sign: Sign, check: Check, other: Path, other_check: Check) -> Merge:
    head = read_head(folder, check)
    if isinstance(head, str):
        raise InputError.of(f"the head {head}. See `strilka log verify`.", folder)
    found = Merge()
    try:
        chain = Chain(folder / MERGED, sign, check, Disk())
    except BlockingIOError:
        raise InputError.of("another merge is under way. Try again later.", folder) from None
    try:
        # Numbers are never used twice, or a merge would hide the erasure of an earlier one.
        chain.head = replace(chain.head, segment=max(chain.head.segment, head.merged))
        fill: list[Kept] = []
        filling, size = None, 0
        for station, kept in _lacking(folder, head, check, other, other_check, found):
            if fill and filling:
                apart = abs(kept.time_ms - fill[0].time_ms) > _SEGMENT_MS
                if apart or station is not filling or size > _SEGMENT_BYTES:
                    _write(chain, filling, fill)
                    fill, size = [], 0
            fill.append(kept)
            filling, size = station, size + len(kept.payload)
            found.added += 1
        if filling:
            _write(chain, filling, fill)
            _tell_head(folder, sign, check, chain.head.segment)
    finally:
        chain.release()
    return found


def _lacking(
    folder: Path, head: Head, check: Check, other: Path, other_check: Check, found: Merge
) -> Iterator[tuple[Station, Kept]]:
    ours = _Holdings(folder, check)
    since_ms, until_ms = LONG_AGO, ours.until_ms if is_recording(folder) else NEVER
    if head.first > 1 and (segments := list_segments(folder)):
        # What has expired here stays expired.
        since_ms = opening.time_ms if (opening := peek_opening(segments[0][1])) else since_ms
    first_leads = (ours.lead_ms(shot.letter, shot.time_ms) for shot in film(other, other_check))
    leads_ms = deque(islice((ms for ms in first_leads if ms is not None), _LEADS), _LEADS)
    for time_ms, item, _, letter in film(other, other_check):
        if isinstance(item, Damage) and len(found.damage) < _MOST_LISTED:
            found.damage.append(str(item))
        if not isinstance(item, Kept):
            continue
        if ours.marks.holds(letter):
            if (lead_ms := ours.lead_ms(letter, time_ms)) is not None:
                leads_ms.append(lead_ms)
            continue
        time_ms += statistics.median_low(leads_ms or [0])
        if (station := ours.station_of(item)) is None:
            found.refused += 1
        elif since_ms <= time_ms <= until_ms:
            ours.marks.add(letter)
            yield station, item._replace(time_ms=time_ms)


def _write(chain: Chain, station: Station, letters: list[Kept]) -> None:
    letters.sort(key=lambda each: each.time_ms)
    from_ms, until_ms = letters[0].time_ms, letters[-1].time_ms
    chain.begin(from_ms, {STATION: station.encode()}, until_ms=until_ms)
    chain.append([Note(from_ms, "merge", {"letters": len(letters), "until_ms": until_ms})], from_ms)
    for at in range(0, len(letters), _LETTERS_A_SEAL):
        some = letters[at : at + _LETTERS_A_SEAL]
        chain.append(some, some[-1].time_ms)
    chain.close(until_ms)
    chain.save_head()


def _tell_head(folder: Path, sign: Sign, check: Check, merged: int) -> None:
    """A running recorder holds the lock, and does this itself."""
    with contextlib.suppress(BlockingIOError), lock(folder):
        if isinstance(head := read_head(folder, check), Head):
            Disk().replace(folder / HEAD, replace(head, merged=merged).encode(sign))
