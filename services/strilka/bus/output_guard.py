"""What keeps a device driver's outputs up only for as long as they are renewed (SY-2)."""

from strilka import wire
from strilka.bus.timing import LAPSE_MS, NEVER


class OutputGuard:
    """The driver drops every output whenever `live` is false, and reports `epoch`."""

    def __init__(self, incarnation: int) -> None:
        self.epoch = incarnation
        """Random at each start, so that no command meant for an earlier start can hold it."""
        self.lapses = 0
        self.drop_ms = NEVER
        """When the outputs drop, unless they are renewed."""

    @property
    def live(self) -> bool:
        return self.drop_ms != NEVER

    def lapse(self, now_ms: int) -> bool:
        """Drops the outputs if their time is up, and says whether they dropped just now."""
        if now_ms < self.drop_ms:
            return False
        self.drop_ms = NEVER
        self.epoch = (self.epoch + 1) % 2**64
        self.lapses += 1
        return True

    def admit(self, command: wire.DeviceCommand, born_ms: int, now_ms: int) -> bool:
        """Whether to obey a command. Call `lapse` after it: a command can also end the outputs."""
        if now_ms >= self.drop_ms:
            return False
        until_ms = born_ms + min(command.valid_ms, LAPSE_MS)
        if until_ms > now_ms and self.epoch in command.epochs:
            self.drop_ms = until_ms
            return True
        if self.live:
            self.drop_ms = now_ms
        return False
