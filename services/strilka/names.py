"""Names as people type them: in either case, and with Latin and Cyrillic look-alikes mixed."""

import difflib
import hashlib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

_LOOK_ALIKES = str.maketrans("АВСЕНІЈКМОРЅТХУЇ–—−‑", "ABCEHIJKMOPSTXYÏ----")
_MOST_COMPARED = 2000
_LATIN = str.maketrans("абвгґдезиіїйклмнопрстуф", "abvhgdezyiiiklmnoprstuf", "ь") | str.maketrans(
    {
        "є": "ie",
        "ж": "zh",
        "х": "kh",
        "ц": "ts",
        "ч": "ch",
        "ш": "sh",
        "щ": "shch",
        "ю": "iu",
        "я": "ia",
    }
)

N = TypeVar("N", bound=str)


def fold(name: str) -> str:
    """The form in which two spellings of one name are equal."""
    return unicodedata.normalize("NFKC", name).upper().translate(_LOOK_ALIKES)


def slug(name: str) -> str:
    """A name as Latin letters, digits and hyphens, fit for a topic or a file."""
    latin = name.lower().translate(_LATIN).replace(" ", "-")
    letters = "-".join(re.findall(r"[a-z0-9]+", latin))[:32].rstrip("-")
    if letters and letters == latin:
        return letters
    mark = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return f"{letters or 'station'}-{mark}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, with a space before it, or nothing."""
    spellings = {fold(each): each for each in known}
    if len(spellings) > _MOST_COMPARED:
        return ""
    near = difflib.get_close_matches(fold(name), spellings, n=1, cutoff=0.5)
    if near:
        return f" Did you mean {spellings[near[0]]}?"
    if 0 < len(spellings) <= 12:
        return f" Choose from {', '.join(spellings.values())}."
    return ""


class Names(Generic[N]):
    """The names of one kind of object, found by any spelling."""

    def __init__(self, names: Iterable[N] = ()) -> None:
        self._spellings = {fold(name): name for name in names}

    def find(self, typed: str) -> N | None:
        return self._spellings.get(fold(typed))

    def adopt(self, name: N) -> N:
        """The known spelling of `name`, which is `name` itself if it is new."""
        return self._spellings.setdefault(fold(name), name)

    def __iter__(self) -> Iterator[N]:
        return iter(self._spellings.values())
