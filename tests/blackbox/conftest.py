"""A station on the virtual clock with real keys, and recorders that write to real folders."""

import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from strilka.blackbox.box import Box, Keeping
from strilka.blackbox.chain import Disk
from strilka.blackbox.film import film
from strilka.blackbox.recorder import Recorder
from strilka.blackbox.records import Kept, Note
from strilka.blackbox.station import Station
from strilka.blackbox.verify import verify
from strilka.bus.signing import Ed25519Signer
from strilka.bus.site import PARTIES
from strilka.cli import main
from strilka.cli.running import RETAIN_DAYS
from strilka.runtime.folder import DataFolder
from strilka_hil import network
from strilka_hil.rig import Rig
from support import site_of, station_path

EPOCH_MS = 1_800_000_000_000
"""2027-01-15T08:00:00Z."""


class QuickDisk(Disk):
    """It does not wait for the platter, and can be full."""

    full = False

    def write(self, path, offset, data):
        path.touch()
        grows = offset + len(data) > path.stat().st_size
        with path.open("r+b") as file:
            file.seek(offset)
            file.write(data[: len(data) // 2] if self.full and grows else data)
        if self.full and grows:
            raise OSError(28, "No space left on device")


@dataclass
class Recording:
    data: Path

    @property
    def folder(self):
        return self.data / "blackbox"

    @property
    def segments(self):
        return sorted(self.folder.glob("*.mcap"))

    def signer(self, name="blackbox"):
        keys = DataFolder(self.data)
        return Ed25519Signer(keys.private_key(name), keys.public_keys(PARTIES))

    @property
    def check(self):
        signer = self.signer()
        return lambda data, signature: signer.verify("blackbox", data, signature)

    def problems(self):
        return [str(each) for each in verify(self.folder, self.check).damage]

    def letters(self):
        return [s.item for s in film(self.folder, self.check) if isinstance(s.item, Kept)]

    def notes(self, kind):
        items = (shot.item for shot in film(self.folder, self.check))
        return [each for each in items if isinstance(each, Note) and each.kind == kind]

    def copy(self, to):
        shutil.copytree(self.data, to)
        return Recording(to)


class Bench(Recording):
    def __init__(self, data, patch, name="stepova"):
        super().__init__(data)
        DataFolder(data).create()
        DataFolder(data).make_keys(PARTIES)
        patch.setattr(network, "StandInSigner", self.signer)
        self.rig = Rig(site_of(name))
        self.network = self.rig.network
        keys = DataFolder(data).public_keys(PARTIES)
        text = station_path(name).read_text()
        self.station = Station.of(self.rig.site, text, self.rig.logic, keys)
        self.disk = QuickDisk()
        self.clock_step_ms = 0
        self.sent = []
        self.network.taps.append(lambda _, packet: self.sent.append(packet))

    def wall_ms(self):
        return EPOCH_MS + self.network.now_ms + self.clock_step_ms

    def record(self, storage=lambda box: box, retain_days=RETAIN_DAYS, **turning):
        keeping = Keeping(retain_days, **turning)
        self.box = Box(self.folder, self.station, self.signer(), keeping, self.disk)
        self.recorder = Recorder(self.network.link("blackbox"), storage(self.box), self.wall_ms)
        self.network.start(self.recorder)
        return self

    def second_recorder(self, data, ahead_ms=0):
        """It has a key of its own, and hears all that is sent."""
        shutil.copytree(self.data / "keys", data / "keys", ignore=lambda *_: ["blackbox.key"])
        (data / "keys" / "blackbox.pub").unlink()
        DataFolder(data).make_keys(PARTIES)
        other = Recording(data)
        box = Box(other.folder, self.station, other.signer(), Keeping(RETAIN_DAYS), QuickDisk())
        recorder = Recorder(self.network.link("blackbox"), box, lambda: self.wall_ms() + ahead_ms)
        wanted = set(recorder.subscriptions())

        def tap(_, packet):
            if packet.address in wanted:
                recorder.receive(*packet, self.network.now_ms)
                recorder.tick(self.network.now_ms)

        self.network.taps.append(tap)
        other.stop = lambda: (self.network.taps.remove(tap), recorder.close())
        return other

    def run(self, seconds):
        self.network.run(int(seconds * 1000))

    def kill(self):
        self.network.kill("blackbox")
        self.box.release()

    def stop(self):
        self.network.kill("blackbox")
        self.recorder.close()


@pytest.fixture
def bench(tmp_path, monkeypatch):
    return Bench(tmp_path / "data", monkeypatch)


@pytest.fixture(scope="session")
def _shift(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        bench = Bench(tmp_path_factory.mktemp("shift") / "data", patch).record(segment_ms=6000)
        bench.run(2)
        assert bench.rig.do("route Ч 4П", "Olena").ok
        bench.run(9)
        assert not bench.rig.do("throw 6 plus", "Taras").ok
        bench.rig.do("occupy ЧП", "Taras")
        bench.rig.do("fail signal Н red", "Taras")
        bench.run(9)
        bench.stop()
    return Recording(bench.data)


@pytest.fixture
def shift(_shift, tmp_path):
    """Twenty seconds of work at Stepova, in four closed segments."""
    return _shift.copy(tmp_path / "shift")


@pytest.fixture
def log(monkeypatch, capsys):
    """Runs `strilka log`. Gives the exit status, and the JSON or all the text."""

    def run(recording, *words):
        arguments = ["strilka", "log", *map(str, words), "--data", str(recording.data)]
        monkeypatch.setattr(sys, "argv", arguments)
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return ended.value.code, json.loads(out) if "--json" in words else out + err

    return run
