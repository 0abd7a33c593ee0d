"""What became of a line."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from strilka.logic.causes import Cause


class Status(StrEnum):
    ACCEPTED = "accepted"
    REFUSED = "refused"
    """By the interlocking."""
    DONE = "done"
    FAILED = "failed"
    """An expectation was not met, or the simulator could not do it."""
    UNANSWERED = "unanswered"


@dataclass(frozen=True)
class Outcome:
    status: Status
    text: str
    causes: tuple[Cause, ...] = ()

    @property
    def ok(self) -> bool:
        return self.status in (Status.ACCEPTED, Status.DONE)

    def to_json(self) -> dict[str, Any]:
        causes = [cause._asdict() for cause in self.causes]
        return {"ok": self.ok, "status": self.status.value, "text": self.text, "causes": causes}
