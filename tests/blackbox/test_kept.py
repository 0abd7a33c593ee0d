"""A recording of each format version, as it was written, still opens whole."""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import zstandard
from mcap.records import Attachment
from mcap.stream_reader import StreamReader

from strilka.runtime.folder import DataFolder


def data_folder(version, root):
    """The public keys are taken from the recording itself, so that the project holds none."""
    DataFolder(root).create()
    shutil.copytree(Path(__file__).with_name(version), root / "blackbox", dirs_exist_ok=True)
    (segment,) = (root / "blackbox").glob("*.mcap")
    with segment.open("rb") as file:
        records = (each for each in StreamReader(file).records if isinstance(each, Attachment))
        station = next(each for each in records if each.name == "station.json.zst")
    facts = json.loads(zstandard.ZstdDecompressor().decompressobj().decompress(station.data))
    for name, key in facts["public_keys"].items():
        (root / "keys" / f"{name}.pub").write_text(key)
    return SimpleNamespace(data=root)


def test_version_1_is_verified_shown_and_replayed(tmp_path, log):
    """SY-4."""
    kept = data_folder("version-1", tmp_path / "data")
    status, verified = log(kept, "verify", "--json")
    assert (status, verified["problems"], verified["gap_count"]) == (0, [], 0)
    _, lines = log(kept, "show", "--operator", "owner", "--json")
    assert [line["text"] for line in lines if line["kind"] == "verdict"] == [
        "owner: route In-T1: accepted",
        "owner: release 2S: accepted",
        "owner: confirm: accepted",
    ]
    status, replayed = log(kept, "replay", "--json")
    assert (status, replayed["frames"], replayed["drives"]) == (0, 23, 26)
