"""`log verify`: that nothing in the black box has been changed, removed or reordered."""

from dataclasses import dataclass, field
from pathlib import Path

from strilka.blackbox.chain import MERGED
from strilka.blackbox.records import Note
from strilka.blackbox.seals import HEAD, START, Check, Head, read_head
from strilka.blackbox.segment import Damage, Segment, list_segments

_MOST_LISTED = 1000


@dataclass
class Verification:
    segments: int = 0
    seals: int = 0
    size_bytes: int = 0
    from_ms: int | None = None
    until_ms: int | None = None
    head: str = ""
    """The last hash of the chain."""
    open: bool = False
    """The recording has no end: the recorder is running, or was killed."""
    unsealed_bytes: int = 0
    expired: int = 0
    gap_count: int = 0
    gaps: list[Note] = field(default_factory=list)
    damage_count: int = 0
    damage: list[Damage] = field(default_factory=list)

    def fail(self, path: Path, text: str, offset: int | None = None) -> None:
        self.damage_count += 1
        if len(self.damage) < _MOST_LISTED:
            self.damage.append(Damage(path, offset, text))


def verify(folder: Path, check: Check) -> Verification:
    found = Verification()
    head, last = _verify_chain(folder, check, found, 0)
    found.expired = head.first - 1
    if last and last.last:
        found.head, found.until_ms = last.last.chain.hex(), last.last.time_ms
        found.open, found.unsealed_bytes = not last.closed, last.unsealed_bytes
    merged = folder / MERGED
    if head.merged or list_segments(merged) or (merged / HEAD).exists():
        _verify_chain(merged, check, found, head.merged)
    paths = set(folder.rglob("*.mcap"))
    known = {path for each in (folder, merged) for _, path in list_segments(each)}
    for path in sorted(paths - known):
        if path.exists():
            found.fail(path, "is not a segment of this black box, or has been renamed")
    return found


def _verify_chain(
    folder: Path, check: Check, found: Verification, at_least: int
) -> tuple[Head, Segment | None]:
    # The head is read first: a running recorder writes it last, so the segments are never behind.
    head = read_head(folder, check)
    segments = list_segments(folder)
    if isinstance(head, str):
        found.fail(folder / HEAD, head)
        if not segments:
            found.fail(folder, "holds no segment")
        head = Head(first=segments[0][0] if segments else 1)
    previous: Segment | None = None
    number_before = 0
    present = set()
    for number, path in segments:
        segment = Segment(path, check)
        if not _verify_segment(segment, found):
            continue
        present.add(number)
        if segment.opening:
            follows = segment.opening.facts["previous"]
            if number == number_before:
                found.fail(path, f"there are two segments numbered {number}")
            elif number == 1 and follows != START.hex():
                found.fail(path, "is numbered first, but follows another segment")
            elif previous and number == number_before + 1 and not _ends_in(previous, follows):
                text = f"{path.name} does not follow from here: one is cut off, or replaced"
                found.fail(previous.path, text, previous.end)
        reached = segment.seals.get(head.offset)
        if number == head.segment and not (reached and reached.chain.hex() == head.chain):
            text = f"is cut off, or replaced: the head has a seal that ends at byte {head.offset}"
            found.fail(path, text, min(segment.end, head.offset))
        previous, number_before = segment, number
    # Segments may have expired meanwhile.
    latest = read_head(folder, check)
    expected = latest.first if isinstance(latest, Head) else head.first
    for number in [*sorted(present), max(head.segment, at_least) + 1]:
        if number == expected + 1:
            found.fail(folder, f"segment {expected:08} is missing, and has not expired")
        elif number > expected:
            text = f"segments {expected:08} to {number - 1:08} are missing, and have not expired"
            found.fail(folder, text)
        expected = max(expected, number + 1)
    return head, previous


def _ends_in(segment: Segment, chain: str) -> bool:
    return segment.last is not None and segment.last.chain.hex() == chain


def _verify_segment(segment: Segment, found: Verification) -> bool:
    """False if the file has gone since it was listed."""
    for item in segment.read(letters=False):
        if isinstance(item, Damage):
            if not segment.path.exists():
                return False
            found.fail(item.path, item.text, item.offset)
        elif isinstance(item, Note) and item.kind == "gap":
            found.gap_count += 1
            if len(found.gaps) < _MOST_LISTED:
                found.gaps.append(item)
    found.segments += 1
    found.seals += len(segment.seals)
    found.size_bytes += segment.size
    if opening := segment.opening:
        found.from_ms = min(opening.time_ms, found.from_ms or opening.time_ms)
        if opening.facts["name"] != segment.path.name:
            found.fail(segment.path, f"was sealed as {opening.facts['name']}: swapped, or renamed")
        for text in opening.facts["found"]:
            found.fail(segment.path, text)
    return True
