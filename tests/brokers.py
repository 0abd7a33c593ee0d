"""Brokers that a test starts for itself, and a bare client that is as slow or rude as asked."""

import socket
import subprocess
import sys
import urllib.request
from contextlib import contextmanager

from prometheus_client.parser import text_string_to_metric_families

from strilka.bus.framing import Framer
from strilka.runtime.ports import LOOPBACK, Reservations
from strilka_hil.live import until
from support import system_tool

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def scrape(url):
    """Each sample, by its name and then the values of its labels."""
    with DIRECT.open(url, timeout=30) as response:
        families = text_string_to_metric_families(response.read().decode())
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


class OwnBroker:
    def __init__(self, kind, folder, account=None):
        self._ports = Reservations()
        self.port = self._ports.reserve()
        self.url = f"mqtt://{LOOPBACK}:{self.port}"
        if kind == "amqtt":
            metrics_port = self._ports.reserve()
            self.metrics = f"http://{LOOPBACK}:{metrics_port}/metrics"
            self._command = [sys.executable, "-m", "strilka", "run", "broker", f"--data={folder}"]
            self._command += [f"--port={self.port}", f"--metrics-port={metrics_port}"]
            return
        # Started by root, Mosquitto would become a user who cannot read the test's folder.
        settings = f"user root\nlistener {self.port} {LOOPBACK}\nset_tcp_nodelay true\n"
        if account:
            passwords = folder / "passwords"
            command = [system_tool("mosquitto_passwd"), "-b", "-c", passwords, *account]
            subprocess.run(command, check=True)
            settings += f"password_file {passwords}\n"
        else:
            settings += "allow_anonymous true\n"
        (folder / "mosquitto.conf").write_text(settings + "log_dest none\n")
        self._command = [system_tool("mosquitto"), "-c", folder / "mosquitto.conf"]

    def start(self):
        self.process = subprocess.Popen(self._command)
        until(lambda: listening(self.port), what="the broker")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        self._ports.close()


def text(data):
    return len(data).to_bytes(2) + data


def header(first_byte, size):
    digits = []
    while size > 127:
        size, digit = divmod(size, 128)
        digits.append(digit | 128)
    return bytes([first_byte, *digits, size])


def packet(first_byte, body):
    return header(first_byte, len(body)) + body


def publication(address, payload, retain=False):
    return packet(0x30 | retain, text(address.encode()) + payload)


class Client:
    def __init__(self, sock):
        self.sock = sock
        self._framer = Framer()
        self._frames = []

    def next_frame(self):
        while not self._frames:
            chunk = self.sock.recv(2**16)
            if not chunk:
                raise EOFError
            self._frames += self._framer.feed(chunk)
        return self._frames.pop(0)

    def publish(self, address, payload, retain=False):
        self.sock.sendall(publication(address, payload, retain))

    def subscribe(self, address):
        self.sock.sendall(packet(0x82, b"\0\1" + text(address.encode()) + b"\0"))
        assert self.next_frame().data == b"\x90\3\0\1\0"

    def settle(self):
        """Returns once the broker has read all that this client sent."""
        self.sock.sendall(b"\xc0\0")
        assert self.next_frame().data == b"\xd0\0"


@contextmanager
def client(port):
    with socket.create_connection((LOOPBACK, port), timeout=60) as sock:
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        name = f"test{sock.getsockname()[1]}".encode()
        sock.sendall(packet(0x10, text(b"MQTT") + b"\4\2\0\0" + text(name)))
        connected = Client(sock)
        assert connected.next_frame().data == b"\x20\2\0\0"
        yield connected
