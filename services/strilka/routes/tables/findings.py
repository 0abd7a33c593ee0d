"""What reading a table turns up: errors, which refuse it, and remarks, which do not."""

from collections.abc import Iterable

from strilka.errors import InputError, Problem
from strilka.names import did_you_mean
from strilka.routes.derive import MOST_ROUTES
from strilka.routes.tables.columns import Column

MOST_ERRORS = 1000
_MOST_HINTS = 50
_LONGEST_SHOWN = 80


def shown(text: str) -> str:
    """The user's text, fit for one line of a message."""
    short = text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in short)


class Findings:
    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.remarks: list[Problem] = []
        self._unread: set[tuple[str, str]] = set()

    def error(self, source: str, line: int, message: str) -> None:
        self.errors.append(Problem(source, line, message))
        if len(self.errors) >= MOST_ERRORS:
            message = f"reading stopped at {MOST_ERRORS:,} errors. Is the table of another plan?"
            raise InputError([*self.errors, Problem(source, 0, message)])

    def remark(self, source: str, line: int, message: str) -> None:
        self.remarks.append(Problem(source, line, message))

    def unread(self, source: str, line: int, what: str, heading: str) -> None:
        """Tells, once, of a column or a key that means nothing here."""
        if (source, heading) not in self._unread:
            self._unread.add((source, heading))
            hint = self.hint(heading, Column) if len(self._unread) < _MOST_HINTS else ""
            self.remark(source, line, f"{what} {shown(heading)} is unknown and was not read.{hint}")

    def hint(self, typed: str, known: Iterable[str]) -> str:
        # Suggestions are slow, and past a screenful of errors nobody reads them.
        return did_you_mean(shown(typed), known) if len(self.errors) < _MOST_HINTS else ""

    def limit_routes(self, count: int, source: str) -> None:
        if count > MOST_ROUTES:
            raise InputError.of(f"has more than the limit of {MOST_ROUTES:,} routes.", source)

    def raise_any(self) -> None:
        if self.errors:
            raise InputError(self.errors)
