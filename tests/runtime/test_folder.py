import json
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from strilka.bus.site import PARTIES, Site
from strilka.errors import InputError
from strilka.routes.model import RouteTable
from strilka.runtime.folder import DataFolder
from strilka.runtime.posts import Post, holder
from strilka.runtime.station import Station
from support import station_path


@pytest.fixture
def folder(tmp_path):
    made = DataFolder(tmp_path / "data")
    made.create()
    made.make_keys(PARTIES)
    return made


def test_each_party_has_a_secret_key_of_its_own_that_is_kept(folder):
    """SY-2."""
    public, token = folder.public_keys(PARTIES), folder.owner_token()
    folder.create()
    folder.make_keys(PARTIES)
    assert (folder.public_keys(PARTIES), folder.owner_token()) == (public, token)
    assert len(set(public.values())) == len(PARTIES)
    secrets = [path for path in (folder.root / "keys").iterdir() if path.suffix != ".pub"]
    assert [stat.S_IMODE(path.stat().st_mode) for path in secrets] == [0o600] * (len(PARTIES) + 1)


def test_services_that_start_together_agree_on_the_keys(tmp_path):
    def start(_):
        folder = DataFolder(tmp_path / "data")
        folder.create()
        folder.make_keys(PARTIES)
        return tuple(folder.public_keys(PARTIES).values())

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(start, range(8)))) == 1


def test_a_service_needs_no_private_key_but_its_own_and_a_lost_one_is_not_replaced(folder):
    public = folder.public_keys(PARTIES)
    (folder.root / "keys" / "blackbox.key").unlink()
    folder.make_keys(PARTIES)
    folder.check_keys("simulator")
    assert folder.public_keys(PARTIES) == public
    with pytest.raises(InputError, match=r"blackbox\.key: cannot be read"):
        folder.check_keys("blackbox")


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "is damaged"), (b"\xff", "is damaged"), (b"ab" * 32, "does not belong to")],
)
def test_a_wrong_key_is_named(folder, content, words):
    (folder.root / "keys" / "simulator.key").write_bytes(content)
    with pytest.raises(InputError, match=rf"simulator\.key: {words}"):
        folder.check_keys("simulator")


@pytest.mark.parametrize(
    ("content", "words"), [('{"version": 2}', "not of version 1"), ("[]", "damaged")]
)
def test_a_folder_of_another_version_is_left_alone(folder, content, words):
    (folder.root / "strilka.json").write_text(content)
    with pytest.raises(InputError, match=words):
        folder.create()
    assert (folder.root / "strilka.json").read_text() == content


def test_a_file_is_no_data_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be the data folder"):
        DataFolder(tmp_path / "file").create()


def test_a_post_has_one_holder_and_is_believed_only_while_held(folder):
    post = Post.take(folder, "workstation")
    post.tell(url="a long address")
    post.tell(url="short")
    assert Post.take(folder, "workstation") is None
    assert holder(folder, "workstation")["url"] == "short"
    post.close()
    assert holder(folder, "workstation") is None


def test_the_kept_station_is_exactly_what_was_given(folder):
    read = Station.read(station_path("stepova"))
    first, *_, last = routes = read.site.table.routes[:-1]
    table = RouteTable(routes, {first.id: (last.id,)})
    Station(read.plan_text, Site(read.site.plan, table, 5)).keep(folder)
    kept = Station.kept(folder).site
    assert [vars(route) for route in kept.table.routes] == [vars(route) for route in routes]
    assert (kept.table.also_hostile, kept.speed) == (table.also_hostile, 5)


@pytest.mark.parametrize(
    "change", [{"routes": []}, {"routes": [{}]}, {"plan": "no"}, {"speed": 0}, {"speed": None}]
)
def test_an_altered_copy_of_the_station_is_refused(folder, change):
    Station.read(station_path("lisova")).keep(folder)
    folder.station.write_text(json.dumps(json.loads(folder.station.read_bytes()) | change))
    with pytest.raises(InputError, match=r"station\.json: is damaged"):
        Station.kept(folder)
