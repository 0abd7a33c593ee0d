"""The other shell: every core in one process, on a virtual clock and a seeded faulty network."""

import hashlib
import heapq
import itertools
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from strilka.bus.core import Core, Event
from strilka.bus.link import Genuine, Link, Packet
from strilka.bus.site import Site
from strilka.bus.timing import NEVER


class StandInSigner:
    """A keyed hash in place of Ed25519, which alone would take most of a virtual run's time."""

    def __init__(self, name: str) -> None:
        self._name = name

    def sign(self, data: bytes) -> bytes:
        return self._mark(self._name, data)

    def verify(self, sender: str, data: bytes, signature: bytes) -> bool:
        return signature == self._mark(sender, data)

    def _mark(self, name: str, data: bytes) -> bytes:
        return hashlib.blake2b(data, key=name.encode()).digest()


@dataclass
class Weather:
    """What the network does to each delivery. The default is a sound one."""

    loss: float = 0.0
    duplication: float = 0.0
    jitter_ms: int = 0
    """Added at random to each delay, and so it reorders too."""
    cut: set[tuple[str, str]] = field(default_factory=set)
    """Pairs of sender and receiver between which nothing passes."""


@dataclass(eq=False)
class Node:
    name: str
    core: Core
    offset_ms: int
    rate: float
    due_ms: int = NEVER
    stalled_until_ms: int = 0
    inbox: list[Packet] = field(default_factory=list)

    def clock(self, now_ms: int) -> int:
        return self.offset_ms + int(now_ms * self.rate)


class Network:
    def __init__(self, site: Site, seed: int = 0) -> None:
        self.site = site
        self.now_ms = 0
        self.weather = Weather()
        self.nodes: dict[str, Node] = {}
        self.taps: list[Callable[[str, Packet], None]] = []
        """Each is told of every packet that is sent, and by whom."""
        self.listeners: list[Callable[[str, Event], None]] = []
        """Each is told of every event that a core logs."""
        self._random = random.Random(seed)
        self._agenda: dict[int, list[tuple[Node, Packet | None]]] = {}
        """The deliveries and wakings of each millisecond, in the order that they were made."""
        self._moments: list[int] = []
        """A heap of the agenda's times."""
        self._verified: dict[Site, dict[bytes, Genuine]] = defaultdict(dict)
        """All parties hold the same keys, so each letter is parsed and verified only once."""
        self._subscribers: dict[str, list[Node]] = {}

    def link(self, name: str, site: Site | None = None) -> Link:
        """The link for a new incarnation of a party."""
        site, incarnation = site or self.site, self._random.getrandbits(63) + 1
        return Link(site, name, StandInSigner(name), incarnation, self._verified[site])

    def start(self, core: Core, rate: float = 1.0) -> Node:
        """Starts a core, in place of any of its name. No two nodes' clocks read alike."""
        self.kill(core.name)
        node = Node(core.name, core, self._random.randrange(10**6, 10**8), rate)
        self.nodes[node.name] = node
        for address in core.subscriptions():
            self._subscribers.setdefault(address, []).append(node)
        self.wake(node.name)
        return node

    def kill(self, name: str) -> None:
        if node := self.nodes.pop(name, None):
            node.stalled_until_ms = node.due_ms = NEVER
            for nodes in self._subscribers.values():
                if node in nodes:
                    nodes.remove(node)

    def stall(self, name: str, for_ms: int) -> None:
        """Stops a node's process. Its clock runs on, and its messages wait for it."""
        self.nodes[name].stalled_until_ms = self.now_ms + for_ms

    def clock(self, name: str) -> int:
        return self.nodes[name].clock(self.now_ms)

    def wake(self, name: str) -> None:
        """Has a core tick at once, because something outside the bus gave it work."""
        self._schedule(self.nodes[name], self.now_ms)

    def publish(self, packet: Packet, sender: str = "") -> None:
        for tap in self.taps:
            tap(sender, packet)
        weather, chance = self.weather, self._random.random
        sound = not (weather.loss or weather.duplication or weather.jitter_ms)
        for node in self._subscribers.get(packet.address, ()):
            if weather.cut and (sender, node.name) in weather.cut:
                continue
            if sound:
                self._at(self.now_ms + 1).append((node, packet))
            elif chance() >= weather.loss:
                for _ in range(1 + (chance() < weather.duplication)):
                    due_ms = self.now_ms + 1 + int(chance() * weather.jitter_ms)
                    self._at(due_ms).append((node, packet))

    def run(self, for_ms: int, until: Callable[[], object] | None = None) -> bool:
        """Runs for that long, or until the condition holds. Says whether it came to hold."""
        end_ms, moments = self.now_ms + for_ms, self._moments
        while until is None or not until():
            if not moments or moments[0] > end_ms:
                self.now_ms = end_ms
                return False
            now_ms = self.now_ms = heapq.heappop(moments)
            busy: dict[Node, None] = {}
            for node, packet in self._agenda.pop(now_ms):
                if packet is not None:
                    node.inbox.append(packet)
                elif node.due_ms == now_ms:
                    node.due_ms = NEVER
                else:
                    continue
                busy[node] = None
            for node in busy:
                self._serve(node)
        return True

    def _serve(self, node: Node) -> None:
        if node.stalled_until_ms > self.now_ms:
            self._schedule(node, node.stalled_until_ms)
            return
        core, clock_ms = node.core, node.clock(self.now_ms)
        for address, payload in node.inbox:
            core.receive(address, payload, clock_ms)
        node.inbox.clear()
        for packet in core.tick(clock_ms):
            self.publish(packet, node.name)
        if core.events:
            for listener, event in itertools.product(self.listeners, core.events):
                listener(node.name, event)
            core.events.clear()
        self._schedule(node, self.now_ms + max(1, int((core.wake_ms - clock_ms) / node.rate)))

    def _schedule(self, node: Node, due_ms: int) -> None:
        if due_ms < node.due_ms:
            node.due_ms = due_ms
            self._at(due_ms).append((node, None))

    def _at(self, due_ms: int) -> list[tuple[Node, Packet | None]]:
        if due_ms not in self._agenda:
            self._agenda[due_ms] = []
            heapq.heappush(self._moments, due_ms)
        return self._agenda[due_ms]
