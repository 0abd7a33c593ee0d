"""What one channel has itself heard from the field and the operators.

The proposer makes its frames from this, and the other two check those frames against it.
"""

from collections import deque
from typing import NamedTuple

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Heard, Link
from strilka.bus.timing import LAPSE_MS
from strilka.interlocking.cycle import is_new

_IN_TRANSIT_MS = 300
"""By this long after we heard something, a sound proposer has heard it too."""
_BACKLOG_MS = 150
_SLACK_MS = 250
"""Two channels date one letter differently, each by the delay of its own link."""


class _Report(NamedTuple):
    heard: Heard
    heard_ms: int
    content: bytes


def _content(heard: Heard) -> bytes:
    """What a report says about the railway, without what changes in every cycle."""
    if heard.topic is topics.TRACK:
        return heard.letter.track_report.SerializeToString()
    said = wire.ControllerReport()
    said.CopyFrom(heard.letter.controller_report)
    said.ClearField("acted")
    return said.SerializeToString()


def _is_later(one: Heard, other: Heard) -> bool:
    if one.letter.incarnation == other.letter.incarnation:
        return one.letter.sequence > other.letter.sequence
    return one.born_ms > other.born_ms


class Witness:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._reports: dict[topics.Topic, deque[_Report]] = {
            topics.TRACK: deque(maxlen=64),
            topics.FIELD: deque(maxlen=64),
        }
        self._framed: dict[topics.Topic, _Report] = {}
        self._commands: dict[str, tuple[Heard, int]] = {}
        """The last command of each workstation, and when it was first heard."""

    def hear(self, heard: Heard, now_ms: int) -> None:
        if heard.topic in self._reports:
            reports = self._reports[heard.topic]
            if not reports or _is_later(heard, reports[-1].heard):
                reports.append(_Report(heard, now_ms, _content(heard)))
        elif heard.letter.command.verb:
            last, since_ms = self._commands.get(heard.sender, (None, now_ms))
            repeat = last is not None and last.letter.command == heard.letter.command
            self._commands[heard.sender] = (heard, since_ms if repeat else now_ms)

    def latest(self, topic: topics.Topic, now_ms: int) -> wire.Letter | None:
        reports = self._reports[topic]
        fresh = reports and now_ms - reports[-1].heard.born_ms <= LAPSE_MS
        return reports[-1].heard.letter if fresh else None

    def has_news(self, state: wire.State, peers: list[int], now_ms: int) -> bool:
        for topic in self._reports:
            report, framed = self._next(topic, peers, now_ms), self._framed.get(topic)
            if (report and report.content) != (framed and framed.content):
                return True
        return self._command(state, now_ms) is not None

    def fill(
        self, frame: wire.Frame, state: wire.State | None, peers: list[int], now_ms: int
    ) -> None:
        """Puts in the next report of each source, and at most one command (RT-9)."""
        for topic in self._reports:
            if report := self._next(topic, peers, now_ms):
                frame.reports.append(report.heard.payload)
                self._framed[topic] = report
            else:
                self._framed.pop(topic, None)
        if state is not None and (command := self._command(state, now_ms)):
            frame.command = command.payload

    def confirms(self, frame: wire.Frame, state: wire.State, born_ms: int, now_ms: int) -> bool:
        """Whether all that a frame quotes is genuine and fresh, and nothing is withheld."""
        quoted: dict[topics.Topic, Heard] = {}
        for payload in (*frame.reports, *([frame.command] if frame.command else [])):
            heard = self._link.inspect(payload)
            if (
                heard is None
                or heard.topic in quoted
                or (payload == frame.command) != (heard.topic is topics.COMMAND)
            ):
                return False
            if not born_ms - LAPSE_MS - _SLACK_MS <= heard.born_ms <= now_ms:
                return False
            quoted[heard.topic] = heard
        if not quoted.keys() <= {topics.COMMAND, *self._reports}:
            return False
        if (
            not frame.command
            and not frame.HasField("founding")
            and self._is_ignored(state, born_ms)
        ):
            return False
        if any(self._is_withheld(topic, quoted.get(topic), born_ms) for topic in self._reports):
            return False
        self._follow(quoted, now_ms)
        return True

    def _follow(self, quoted: dict[topics.Topic, Heard], now_ms: int) -> None:
        """Should we have to take over, we go on from where the proposer was."""
        for topic, reports in self._reports.items():
            if heard := quoted.get(topic):
                self.hear(heard, now_ms)
                same = reports[-1].heard.payload == heard.payload
                self._framed[topic] = (
                    reports[-1] if same else _Report(heard, now_ms, _content(heard))
                )
            else:
                self._framed.pop(topic, None)

    def _next(self, topic: topics.Topic, peers: list[int], now_ms: int) -> _Report | None:
        """The latest report, or a change just before it: RT-13 needs changes in their order."""
        framed, chosen = self._framed.get(topic), None
        for report in reversed(self._reports[topic]):
            if now_ms - report.heard.born_ms > LAPSE_MS:
                break
            if chosen and (not framed or now_ms - report.heard_ms > _BACKLOG_MS):
                break
            if report is framed:
                return chosen or report
            if chosen and framed and not _is_later(report.heard, framed.heard):
                break
            # One that echoes neither of the other channels could not be checked by them.
            if not any(echo.incarnation in peers for echo in report.heard.letter.echoes):
                continue
            if not chosen or (framed and report.content not in (framed.content, chosen.content)):
                chosen = report
        return chosen

    def _command(self, state: wire.State, now_ms: int) -> Heard | None:
        for heard, _ in self._commands.values():
            if now_ms - heard.born_ms < LAPSE_MS // 2 and is_new(heard.letter, state):
                return heard
        return None

    def _is_ignored(self, state: wire.State, born_ms: int) -> bool:
        return any(
            since_ms < born_ms - _IN_TRANSIT_MS < heard.born_ms and is_new(heard.letter, state)
            for heard, since_ms in self._commands.values()
        )

    def _is_withheld(self, topic: topics.Topic, quoted: Heard | None, born_ms: int) -> bool:
        for report in reversed(self._reports[topic]):
            if report.heard_ms <= born_ms - _IN_TRANSIT_MS:
                if quoted is None:
                    return born_ms - report.heard.born_ms < LAPSE_MS - _SLACK_MS
                return _is_later(report.heard, quoted) and report.content != _content(quoted)
        return False
