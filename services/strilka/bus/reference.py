"""Writes docs/topics.md from the topic registry."""

from collections.abc import Iterable

from strilka import wire
from strilka.bus.site import EVERY_PARTY
from strilka.bus.topics import TOPICS, Role

_PAGE = """\
# Topics

<!-- Generated from services/strilka/bus/topics.py by `make proto`. -->

Every message goes to `strilka/v1/STATION/TOPIC/SENDER`, by MQTT 3.1.1 with QoS 0, and is never
retained. Its payload is a signed `Envelope`, whose `Letter` holds the body named below. The files
in [proto/](../proto/strilka/wire/v1) describe every field.

`STATION` is the station's name in lower case, with Ukrainian letters transliterated and hyphens for
spaces. If that is longer than 32 characters or holds any other, it is cut down to those, and six
hex digits of the name's SHA-256 follow. For `line` it is those of two neighbours, joined by `_`.
On a plan of several stations, the topics of `simulator/`, `radio/`, `telemetry` and the locomotives
are under the first. Only a plan with moving block has a block centre.

| Topic | Body | Sent by | Heard by |
|---|---|---|---|
{topics}

`SENDER` is the name of one service. Each has a key of its own.

| Kind | Senders |
|---|---|
{senders}
"""


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def topic_reference() -> str:
    topics = []
    for topic in TOPICS:
        body = getattr(wire.Letter(), topic.body).DESCRIPTOR.name
        hearers = _listed(role for role in Role if topic.heard_by(role))
        topics.append(f"| `{topic.path}` | `{body}` | {_listed(topic.senders)} | {hearers} |")
    senders = [
        f"| `{role}` | {_listed(name for name in EVERY_PARTY if EVERY_PARTY[name] is role)} |"
        for role in dict.fromkeys(EVERY_PARTY.values())
    ]
    senders.append(f"| `{Role.NEIGHBOUR}` | `STATION.object-controller` of each of the two |")
    return _PAGE.format(topics="\n".join(topics), senders="\n".join(senders))


if __name__ == "__main__":
    print(topic_reference(), end="")
