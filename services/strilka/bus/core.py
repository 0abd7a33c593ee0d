"""The shape of every service: a state machine with no socket, clock or thread of its own.

A shell hands a core each message with `receive`, and calls `tick` after each batch of messages and
whenever the clock reaches `wake_ms`. Times are whole milliseconds of a monotonic clock.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from google.protobuf.message import Message

from strilka.bus.link import Heard, Link, Packet, Threat
from strilka.bus.timing import LONG_AGO
from strilka.bus.topics import TOPICS, Topic, station_of

_GREET_EVERY_MS = 50


class Event(NamedTuple):
    """Something for the log."""

    level: Literal["info", "warning", "error"]
    name: str
    details: Mapping[str, object]


class Metric(NamedTuple):
    """A value for Prometheus. The name lacks `strilka_`; one that ends in `_total` is a counter."""

    name: str
    help: str
    value: float
    labels: Mapping[str, str] = {}


class Core(ABC):
    def __init__(self, link: Link, *others: Link) -> None:
        """A core that serves several stations, or speaks to neighbours, has a link for each."""
        self.link = link
        self.links = {each.site.station: each for each in (link, *others)}
        self.site = link.site
        self.name = link.site.service(link.name)
        self.wake_ms = 0
        self.events: list[Event] = []
        """The shell logs these and empties the list."""
        self._outbox: list[Packet] = []
        self._said: dict[tuple[Topic, Link | None], tuple[Message | None, int]] = {}
        self._greeted_ms = LONG_AGO

    def subscriptions(self) -> list[str]:
        return [address for link in self.links.values() for address in link.subscriptions()]

    def receive(self, address: str, payload: bytes, now_ms: int) -> None:
        link = self.links.get(station_of(address), self.link) if len(self.links) > 1 else self.link
        if heard := link.open(address, payload, now_ms):
            self.hear(heard, now_ms)

    def tick(self, now_ms: int) -> list[Packet]:
        for link in self.links.values():
            if link.met_somebody and now_ms - self._greeted_ms >= _GREET_EVERY_MS:
                link.met_somebody = False
                self._greeted_ms = now_ms
                self._said.clear()
        self.wake_ms = now_ms + 1000
        self.work(now_ms)
        packets, self._outbox = self._outbox, []
        return packets

    def threats(self) -> Counter[Threat]:
        return sum((link.threats for link in self.links.values()), Counter[Threat]())

    @abstractmethod
    def hear(self, heard: Heard, now_ms: int) -> None:
        """Takes in a letter that the link has found genuine, fresh and new."""

    @abstractmethod
    def work(self, now_ms: int) -> None:
        """Does what is due, through `send`, `announce` and `wake_at`."""

    @abstractmethod
    def healthy(self, now_ms: int) -> bool:
        """Whether it is doing its job at this moment."""

    def metrics(self, now_ms: int) -> Iterator[Metric]:
        yield Metric("healthy", "1 while the service does its job.", self.healthy(now_ms))
        threats, links = self.threats(), self.links.values()
        for threat in Threat:
            text = "Messages refused, or missed, by the threat that they posed."
            yield Metric("link_threats_total", text, threats[threat], {"threat": threat})
        for topic in TOPICS:
            labels = {"topic": topic.path}
            if count := sum(link.sent[topic] for link in links):
                yield Metric("messages_sent_total", "Messages sent.", count, labels)
            if count := sum(link.accepted[topic] for link in links):
                yield Metric("messages_accepted_total", "Messages accepted.", count, labels)

    def send(self, topic: Topic, body: Message, now_ms: int, link: Link | None = None) -> Packet:
        packet = (link or self.link).seal(topic, body, now_ms)
        self._outbox.append(packet)
        return packet

    def announce(
        self, topic: Topic, body: Message, now_ms: int, every_ms: int, link: Link | None = None
    ) -> None:
        """Sends `body` if it differs from the last, or that is old. Do not alter it afterwards."""
        last, said_ms = self._said.get((topic, link), (None, LONG_AGO))
        if now_ms - said_ms >= every_ms or (body is not last and body != last):
            self.send(topic, body, now_ms, link)
            said_ms = now_ms
        self._said[topic, link] = (body, said_ms)
        self.wake_at(said_ms + every_ms)

    def is_due(
        self, topic: Topic, now_ms: int, every_ms: int, changed: bool, link: Link | None = None
    ) -> bool:
        """As `announce`, for a body that is built only when it is to be sent."""
        _, said_ms = self._said.get((topic, link), (None, LONG_AGO))
        if due := changed or now_ms - said_ms >= every_ms:
            said_ms = now_ms
            self._said[topic, link] = (None, said_ms)
        self.wake_at(said_ms + every_ms)
        return due

    def wake_at(self, time_ms: int) -> None:
        if time_ms < self.wake_ms:
            self.wake_ms = time_ms

    def log(self, level: Literal["info", "warning", "error"], name: str, **details: object) -> None:
        self.events.append(Event(level, name, details))
