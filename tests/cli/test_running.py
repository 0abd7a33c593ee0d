"""`up`, `status`, `send`, `signin` and `run`, as a user meets them."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import suppress

import psutil
import pytest

from brokers import DIRECT, OwnBroker, client, publication, scrape
from strilka.bus import topics
from strilka.bus.site import CHANNELS, PARTIES
from strilka.runtime.folder import DataFolder
from strilka.runtime.lifeline import Orders, word_to_start
from strilka.runtime.ports import bind
from strilka.runtime.status import read_status
from strilka_hil.live import LiveSystem, until
from support import site_of, station_path

pytestmark = pytest.mark.live

STRILKA = [sys.executable, "-m", "strilka"]


def strilka(*words, **variables):
    return subprocess.run(
        [*STRILKA, *map(str, words)],
        capture_output=True,
        text=True,
        timeout=120,
        env={**os.environ, **variables},
    )


def refusal(*words):
    """The one line with which bad input is refused."""
    done = strilka(*words)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    (line,) = done.stderr.splitlines()
    return line


def links(system):
    return re.findall(r"http://\S+/signin\S+", system.output())


def signs_in(link):
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), cookies := urllib.request.HTTPCookieProcessor()
    )
    with suppress(urllib.error.HTTPError):
        browser.open(link, timeout=30).close()
    return len(cookies.cookiejar) > 0


def children(system):
    return psutil.Process(system.process.pid).children(recursive=True)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def restarted(system, name):
    before = system.service(name)
    os.kill(before["pid"], signal.SIGKILL)
    until(lambda: system.service(name)["pid"] not in (None, before["pid"]), what=name)
    until(lambda: system.status()["ready"], what=f"all to be healthy after {name}")
    assert system.service(name)["metrics"] == before["metrics"]


def events(system, name):
    lines = DataFolder(system.data).log(name).read_text().splitlines()
    return [json.loads(line)["event"] for line in lines]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    plan = tmp_path_factory.mktemp("plan") / "мій план.yaml"
    shutil.copy(station_path("lisova"), plan)
    with LiveSystem(plan) as system:
        plan.write_text("The user is editing this.")
        yield system


@pytest.fixture
def system(shared):
    until(lambda: shared.status()["ready"])
    return shared


def test_status_lists_a_process_for_each_service(system):
    done = strilka("status", "--data", system.data, "--json")
    status = json.loads(done.stdout)
    assert (done.returncode, status["ready"], status["url"]) == (0, True, system.url)
    assert list(status) == ["ready", "url", "broker", "terminals", "services"]
    assert re.fullmatch(r"mqtt://127\.0\.0\.1:\d+", status["broker"])
    assert {tuple(each) for each in status["services"]} == {
        ("name", "kind", "pid", "healthy", "metrics")
    }
    assert {s["name"]: s["kind"] for s in status["services"]} == {**PARTIES, "broker": "broker"}
    assert {s["pid"] for s in status["services"]} == {each.pid for each in children(system)}
    assert strilka("status", "--data", system.data).stdout.startswith("Ready.")


def test_every_service_has_metrics_and_a_json_log_and_listens_on_loopback(system):
    for service in system.status()["services"]:
        samples = scrape(service["metrics"])
        assert samples["strilka_healthy",] == 1
        assert 0 < samples["process_resident_memory_bytes",] < 150e6
        if service["kind"] != "broker":
            assert samples["strilka_broker_connected",] == 1
            assert samples["strilka_tick_seconds_count",] > 0
            assert samples["strilka_link_threats_total", "forged"] == 0
        assert "started" in events(system, service["name"])
        sockets = psutil.Process(service["pid"]).net_connections()
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    with pytest.raises(urllib.error.HTTPError, match="404"):
        DIRECT.open(service["metrics"] + "/other")


def test_send_tells_the_outcome_in_words_and_in_its_exit_status(system):
    with bind("127.0.0.1", 0) as closed:
        proxy = f"http://127.0.0.1:{closed.getsockname()[1]}"

        def send(*line):
            variables = {"http_proxy": proxy, "all_proxy": proxy, "no_proxy": "", "NO_PROXY": ""}
            done = strilka("send", "--data", system.data, *line, **variables)
            return done.returncode, done.stdout + done.stderr

        assert send("block point 2")[0] == 0
        status, words = send("throw", "2", "minus")
        assert (status, "blocked" in words) == (1, True)
        assert send("expect point 2 minus")[0] == 1
        assert send("unblock point 2")[0] == 0
        assert send("expect point 2 plus")[0] == 0
        status, words = send("throw 99 minus")
        assert (status, "99" in words, "Traceback" in words) == (2, True, False)


def test_a_second_up_or_run_is_refused_and_disturbs_nothing(system):
    before, kept = system.status(), DataFolder(system.data).station.read_bytes()
    line = refusal("up", "stepova", "--data", system.data, "--port", 0)
    assert f"already running here at {system.url}" in line
    assert "already running" in refusal("run", "blackbox", "--data", system.data)
    until(lambda: system.status() == before)
    assert DataFolder(system.data).station.read_bytes() == kept


def test_status_answers_while_a_service_is_stalled(system):
    """SY-1."""
    pid = system.service("interlocking-c")["pid"]
    os.kill(pid, signal.SIGSTOP)
    try:
        done = strilka("status", "--data", system.data, "--json")
    finally:
        os.kill(pid, signal.SIGCONT)
    stalled = next(s for s in json.loads(done.stdout)["services"] if s["pid"] == pid)
    assert (done.returncode, stalled["healthy"]) == (1, False)


@pytest.mark.parametrize("name", ["interlocking-a", "object-controller", "blackbox", "broker"])
def test_a_killed_service_comes_back_on_the_plan_that_was_started(system, name):
    """SY-1."""
    broker = system.status()["broker"]
    restarted(system, name)
    assert system.status()["broker"] == broker
    assert f"{name} was killed by signal 9" in system.output()


def test_a_used_link_stays_used_when_the_workstation_restarts(system):
    (first,) = links(system)
    assert (signs_in(first), signs_in(first)) == (True, False)
    restarted(system, "workstation")
    assert not signs_in(first)
    (second,) = until(lambda: links(system)[1:])
    third = strilka("signin", "--data", system.data).stdout.strip()
    assert (signs_in(second), signs_in(third), signs_in(third)) == (True, True, False)


def test_junk_from_a_client_without_a_key_stops_no_service(system):
    """SY-2."""
    before = system.status()
    address = topics.RESULT.address(site_of("lisova").station, "interlocking-a")
    with client(int(before["broker"].rpartition(":")[2])) as keyless:
        keyless.sock.sendall(publication(address, b"\xffjunk" * 50) * 3000)
        keyless.publish(address, bytes(20 * 2**20))
        keyless.settle()
    until(lambda: system.status() == before)
    samples = scrape(system.service("object-controller")["metrics"])
    assert samples["strilka_link_threats_total", "corrupted"] > 1000
    assert "messages refused or lost" in events(system, "object-controller")


def test_channels_that_all_restart_do_not_take_the_railway_for_empty(system):
    """SY-3."""
    assert system.do("expect section 2СП unlocked")["ok"]
    pids = {system.service(name)["pid"] for name in CHANNELS}
    for pid in pids:
        os.kill(pid, signal.SIGKILL)
    until(lambda: not pids & {system.service(name)["pid"] for name in CHANNELS})
    until(lambda: system.status()["ready"])
    assert system.do("expect section 2СП locked")["ok"]


def test_however_up_ends_no_process_is_left_and_the_black_box_is_sealed():
    """SY-4."""
    with LiveSystem("lisova") as system:
        keys = DataFolder(system.data).public_keys(PARTIES)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            if number != signal.SIGINT:
                system.start()
            started = children(system)
            os.kill(system.service("blackbox")["pid"], signal.SIGSTOP)
            system.process.send_signal(number)
            if number == signal.SIGKILL:
                system.process.wait(60)
                until(lambda started=started: all(map(is_gone, started)))
            else:
                assert system.process.wait(60) == 0
                assert all(map(is_gone, started))
            assert system.status()["services"] == []
            assert "Traceback" not in system.output()
        segments = list((system.data / "blackbox").glob("*.mcap"))
        assert [each.read_bytes().endswith(b"\x89MCAP0\r\n") for each in segments] == [True] * 3
        assert DataFolder(system.data).public_keys(PARTIES) == keys


def test_up_on_mosquitto_with_a_password_that_is_never_shown(tmp_path):
    data = tmp_path / "data"
    with OwnBroker("mosquitto", tmp_path, account=("lab", "s3cr/et")) as broker:
        words = ["up", "lisova", "--data", data, "--port=0", "--broker"]
        line = refusal(*words, broker.url.replace("//", "//lab:s3crXX@"))
        assert (f"{broker.url}: Not authorized" in line, "s3cr" in line) == (True, False)
        command = [*STRILKA, *words, broker.url.replace("//", "//lab:s3cr%2Fet@")]
        up = psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        try:
            until(lambda: read_status(DataFolder(data))["ready"], 120)
            status = read_status(DataFolder(data))
            assert status["broker"] == broker.url
            assert [each["name"] for each in status["services"]] == list(PARTIES)
            broker.kill()
            until(lambda: not read_status(DataFolder(data))["ready"])
            broker.start()
            until(lambda: read_status(DataFolder(data)) == status)
            assert strilka("send", "--data", data, "throw 2 minus").returncode == 0
            assert "s3cr" not in str([each.cmdline() for each in (up, *up.children())])
        finally:
            up.terminate()
            output, _ = up.communicate(timeout=60)
    assert "s3cr" not in output
    assert not [path for path in data.rglob("*") if path.is_file() and b"s3cr" in path.read_bytes()]


def test_services_run_one_by_one_make_a_station_that_starts_locked(tmp_path):
    """SY-3."""
    data = tmp_path / "data"
    with OwnBroker("amqtt", data):
        options = ["--data", data, "--plan=lisova"]
        processes = [
            subprocess.Popen(
                [*STRILKA, "run", name, *options, *["--port=0"] * (name == "workstation")]
            )
            for name in PARTIES
        ]
        try:
            until(lambda: read_status(DataFolder(data))["ready"], 120)
            assert strilka("send", "--data", data, "expect section 2СП locked").returncode == 0
            assert "is already running here" in refusal("up", "--data", data, "--port=0")
        finally:
            for process in processes:
                process.terminate()
        assert [process.wait(60) for process in processes] == [0] * len(PARTIES)


def test_logic_that_is_not_proved_runs_only_when_asked_for_and_under_a_banner(tmp_path):
    table, data = tmp_path / "table.json", tmp_path / "data"
    routes = json.loads(strilka("routes", station_path("lisova"), "--json").stdout)
    next(route for route in routes if route["id"] == "Ч-4П")["sections"].remove("6СП")
    table.write_text(json.dumps(routes))
    for words in (["up", "lisova", "--port=0"], ["run", "interlocking-a", "--plan=lisova"]):
        done = strilka(*words, "--table", table, "--data", data)
        assert (done.returncode, done.stdout, "not proved" in done.stderr) == (1, "", True)
        assert read_status(DataFolder(data))["services"] == []
        assert not DataFolder(data).blackbox.exists()
        assert "started" not in DataFolder(data).log("interlocking-a").read_text()
    with LiveSystem("lisova", table=table, unproved=True) as system:
        with DIRECT.open(f"{system.url}/page/station.json", timeout=60) as response:
            assert "UNPROVED" in json.load(response)["banner"]
        system.stop()
        # The copy that was left in the data folder is no more proved than it was.
        assert strilka("run", "interlocking-a", "--data", system.data).returncode == 1


def test_a_service_stops_if_its_logic_is_not_the_one_that_was_proved(tmp_path):
    folder = DataFolder(tmp_path)
    folder.create()
    folder.make_keys(PARTIES)
    command = [
        *STRILKA,
        "run",
        "interlocking-a",
        "--supervised",
        "--plan=lisova",
        "--data",
        tmp_path,
    ]
    with (
        bind("127.0.0.1", 0) as absent,
        subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as service,
    ):
        orders = Orders(f"mqtt://127.0.0.1:{absent.getsockname()[1]}")
        service.stdin.write(orders.encode() + word_to_start("00" * 32))
        service.stdin.flush()
        assert service.wait(60) == 2
        assert b"no longer the one that was proved" in service.stderr.read()


def test_with_nothing_running(tmp_path):
    done = strilka("status", "--data", tmp_path / "none", "--json")
    assert done.returncode == 1
    assert json.loads(done.stdout) == {
        "ready": False,
        "url": "",
        "broker": "",
        "terminals": "",
        "services": [],
    }
    assert "no station is running" in refusal("send", "--data", tmp_path / "none", "wait 1")
    assert not (tmp_path / "none").exists()


def test_a_busy_port_and_a_broker_that_is_absent_or_mute_get_one_line_each(tmp_path):
    up = ["up", "--data", tmp_path / "data"]
    with socket.create_server(("127.0.0.1", 0)) as mute, bind("127.0.0.1", 0) as absent:
        assert "is in use" in refusal(*up, "--port", mute.getsockname()[1])
        for server, cause in ((absent, "Connection refused"), (mute, "timed out")):
            url = f"mqtt://127.0.0.1:{server.getsockname()[1]}"
            line = refusal(*up, "--port=0", "--broker", url)
            assert (url in line, cause in line) == (True, True)
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("up --broker=127.0.0.1:1", "does not start with mqtt://"),
        ("up --speed=nan", "--speed must be between"),
        ("up --speed=0", "--speed must be between"),
        ("up lisva", "The packaged stations are"),
        ("up lisova --table=absent.csv", "absent.csv: cannot be read"),
        ("run interlocking", "Choose one of: interlocking-a"),
        ("run simulator", "Name one with --plan"),
        ("run simulator --table=absent.csv", "Add --plan"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, words, expected):
    assert expected in refusal(*words.split(), "--data", tmp_path / "data")
