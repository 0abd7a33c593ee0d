"""The HTTP server over a real socket, in front of a real desk on the virtual network."""

import asyncio
import contextlib
import json
import socket
import threading
import time

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from strilka.errors import InputError
from strilka.workstation.desk import Desk
from strilka.workstation.web import access
from strilka.workstation.web.server import MOST_BODY_BYTES, serve
from strilka.workstation.web.station import describe
from strilka_hil.live import until
from strilka_hil.rig import Rig
from support import site_of

BEARER = {"Authorization": "Bearer owner-token"}


class RigShell:
    """Runs the virtual network from the event loop, as the MQTT shell runs the desk."""

    def __init__(self, rig):
        self.rig, self.after_tick = rig, []

    def now_ms(self):
        return self.rig.desk_ms

    def poke(self):
        self.rig.network.wake("workstation")

    async def run(self):
        while True:
            self.rig.network.run(50)
            for call in self.after_tick:
                call()
            await asyncio.sleep(0.005)


@contextlib.contextmanager
def served(port=0):
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    shell, stop = RigShell(Rig(site_of("lisova"))), threading.Event()
    tokens = {"owner_token": "owner-token", "link_token": "first-link"}

    async def run():
        ticking = asyncio.create_task(shell.run())
        serving = serve(shell.rig.desk, shell, host="127.0.0.1", port=port, **tokens)
        tasks = [ticking, asyncio.create_task(serving)]
        await asyncio.to_thread(stop.wait)
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)

    def answers():
        with contextlib.suppress(httpx.ConnectError):
            return client.get("/")

    thread = threading.Thread(target=asyncio.run, args=(run(),))
    thread.start()
    try:
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=30
        ) as client:
            until(answers)
            yield client
    finally:
        stop.set()
        thread.join()


@pytest.fixture
def client():
    with served() as client:
        yield client


def send(client, line, **options):
    return client.post("/api/v1/line", json={"line": line}, **options)


def route_from(client, signal):
    return client.get("/api/v1/state").json()["signals"][signal]["route"]


def watch(client, **options):
    return connect(f"ws://127.0.0.1:{client.base_url.port}/page/state", proxy=None, **options)


def test_no_view_is_built_until_a_browser_watches(client, monkeypatch):
    built, view = [], Desk.view
    monkeypatch.setattr(Desk, "view", lambda desk, now_ms: built.append(1) or view(desk, now_ms))
    assert send(client, "wait 5", headers=BEARER).json()["ok"]
    assert not built
    with watch(client) as screen:
        assert "owner" in screen.recv(30) and "sections" in screen.recv(30)
    assert built


def test_a_line_is_carried_out_and_a_refusal_names_its_causes(client):
    """RT-8."""
    assert send(client, "route Ч 4П", headers=BEARER).json()["status"] == "accepted"
    assert route_from(client, "Ч") == "Ч-4П"
    refusal = send(client, "route Н 4П", headers=BEARER)
    assert (refusal.status_code, refusal.json()["status"]) == (200, "refused")
    assert "hostile" in {cause["kind"] for cause in refusal.json()["causes"]}


def test_nobody_commands_without_a_sign_in(client):
    cookie = f"strilka-{client.base_url.port}"
    for headers in (
        {},
        {"Authorization": "Bearer"},
        {"Authorization": "Bearer first-link"},
        {"Authorization": "Bearer жетон".encode()},
        {"Cookie": f"{cookie}=owner-token"},
        {"Cookie": f"{cookie}=999999999999.{'0' * 64}"},
    ):
        assert send(client, "route Ч 4П", headers=headers).status_code == 401
        assert client.post("/api/v1/signin-link", headers=headers).status_code == 401
    assert route_from(client, "Ч") is None


def test_a_link_signs_in_once_and_only_the_token_makes_another(client):
    assert client.get("/signin?token=wrong").status_code == 403
    response = client.get("/signin?token=first-link")
    assert (response.status_code, response.headers["location"]) == (303, "/")
    cookie = response.headers["set-cookie"].lower()
    assert cookie.startswith(f"strilka-{client.base_url.port}=")
    assert "httponly" in cookie and "samesite=strict" in cookie
    assert send(client, "throw 2 minus").json()["ok"]
    assert client.post("/api/v1/signin-link").status_code == 401

    client.cookies.clear()
    again = client.get("/signin?token=first-link")
    assert again.status_code == 403 and "strilka signin" in again.text
    assert send(client, "cancel Ч").status_code == 401
    client.get(client.post("/api/v1/signin-link", headers=BEARER).json()["path"])
    assert send(client, "cancel Ч").status_code == 200


def test_a_sign_in_outlives_a_restart_but_not_its_week(monkeypatch):
    with served() as before:
        before.get("/signin?token=first-link")
    with served(before.base_url.port) as after:
        cookie = {"Cookie": "{}={}".format(*next(iter(before.cookies.items())))}
        assert send(after, "cancel Ч", headers=cookie).status_code == 200
        later_s = time.time() + access.SIGN_IN_LASTS_S + 1
        monkeypatch.setattr(access.time, "time", lambda: later_s)
        assert send(after, "cancel Ч", headers=cookie).status_code == 401


def test_another_site_cannot_use_a_signed_in_browser(client):
    client.get("/signin?token=first-link")
    cookie = {"Cookie": "{}={}".format(*next(iter(client.cookies.items())))}
    rebound = f"other.example:{client.base_url.port}"
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Origin": f"http://{rebound}", "Host": rebound},
    ):
        assert send(client, "route Ч 4П", headers=headers | cookie).status_code == 403
    assert client.get("/api/v1/state", headers={"Host": rebound}).status_code == 403
    with pytest.raises(InvalidStatus), watch(client, origin="http://other.example"):
        pass
    assert route_from(client, "Ч") is None
    own = {"Origin": f"http://127.0.0.1:{client.base_url.port}"}
    assert send(client, "route Ч 4П", headers=own).json()["ok"]


def test_bad_input_is_told_in_words(client):
    response = send(client, "route Ч 44П", headers=BEARER)
    assert response.status_code == 400 and "Did you mean 4П?" in response.json()["error"]
    bodies = (b"", b"\xff", b"[]", b'{"line": 1}', b'{"line": "\\ud800"}', b"[" * 50_000)
    for body in bodies:
        response = client.post("/api/v1/line", content=body, headers=BEARER)
        assert response.status_code == 400 and "must be JSON" in response.json()["error"]
    assert send(client, "x" * MOST_BODY_BYTES, headers=BEARER).status_code == 413
    assert client.get("/page/..%2Fserver.py").status_code == 404
    assert "default-src 'none'" in client.get("/").headers["content-security-policy"]


def test_a_screen_is_sent_each_change_while_another_reads_nothing(client):
    """DC-3."""
    with watch(client, max_queue=1, close_timeout=0), watch(client, close_timeout=0) as screen:
        assert json.loads(screen.recv(30))["owner"] is False
        send(client, "route Ч 4П", headers=BEARER)
        until(lambda: json.loads(screen.recv(30))["signals"]["Ч"]["aspect"] == "two-yellows")


def test_a_port_in_use_is_told_in_words():
    shell = RigShell(Rig(site_of("lisova")))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        place = {"host": "127.0.0.1", "port": taken.getsockname()[1]}
        with pytest.raises(InputError, match="Choose another --port"):
            asyncio.run(serve(shell.rig.desk, shell, **place, owner_token="a", link_token="b"))


@pytest.mark.parametrize("name", ["lisova", "stepova", "helsinki", "seven-blocks"])
def test_each_route_is_drawn_over_its_own_sections(name):
    site = site_of(name)
    station = describe(site)
    for route, shown in zip(site.table.routes, station["routes"], strict=True):
        sections = (station["strokes"][number]["section"] for number in shown["strokes"])
        assert tuple(dict.fromkeys(sections)) == route.sections


def test_a_lines_arrows_point_away_from_the_end_that_sends():
    station = describe(site_of("demo"))
    shown = {
        (end["line"], end["station"]): {
            (station["strokes"][number]["section"], way) for number, way in end["outwards"]
        }
        for end in station["ends"]
    }
    assert shown["Single", "Kalynova"] == {(f"{n}Б", 1) for n in (1, 2, 3, 4)}
    assert shown["Odd", "Kalynova"] == {(f"Н{n}Б", -1) for n in (1, 2, 3)}


@pytest.mark.parametrize("name", ["lisova", "stepova", "seven-blocks", "crossing-163", "demo"])
def test_the_simulator_takes_every_train_that_the_page_offers(name):
    rig = Rig(site_of(name))
    starts = describe(rig.site)["starts"]
    assert starts
    for start in starts:
        line = "train 1 on {on} toward {toward} length {length_m} speed {speed_kmh}"
        assert rig.do(line.format(**start)).ok
        assert rig.do("remove 1").ok
