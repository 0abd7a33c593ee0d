"""Listens to a live station's broker, as any client without a key could."""

import queue
import time
from typing import NamedTuple, Self

import paho.mqtt.client as mqtt
from google.protobuf.message import DecodeError
from paho.mqtt.enums import CallbackAPIVersion

from strilka import wire
from strilka.bus.address import BrokerAddress


class Overheard(NamedTuple):
    time_s: float
    letter: wire.Letter
    payload: bytes


class Wiretap:
    """Keeps what is sent on some topics, such as `device/drive`. It checks no signature."""

    def __init__(self, broker_url: str, *paths: str) -> None:
        self.heard: list[Overheard] = []
        self.client = mqtt.Client(CallbackAPIVersion.VERSION2)
        self._broker = BrokerAddress.parse(broker_url)
        self._filters = [(f"strilka/v1/+/{path}/+", 0) for path in paths]

    def __enter__(self) -> Self:
        subscribed: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self.client.on_connect = lambda client, *_: client.subscribe(self._filters)
        self.client.on_subscribe = lambda *_: subscribed.put(True)
        self.client.on_message = self._keep
        self.client.connect(self._broker.host, self._broker.port)
        self.client.loop_start()
        subscribed.get(timeout=60)
        return self

    def __exit__(self, *_: object) -> None:
        self.client.disconnect()
        self.client.loop_stop()

    def _keep(self, _client: mqtt.Client, _data: object, message: mqtt.MQTTMessage) -> None:
        try:
            letter = wire.Envelope.FromString(bytes(message.payload)).letter
        except DecodeError:
            return
        self.heard.append(Overheard(time.monotonic(), letter, bytes(message.payload)))
