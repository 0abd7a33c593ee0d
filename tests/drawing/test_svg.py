import subprocess
import sys
from xml.etree import ElementTree

from support import station_path


def draw(*arguments):
    command = [sys.executable, "-m", "strilka", "draw", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_draw_writes_the_same_svg_each_time_and_names_stay_text(tmp_path):
    plan = tmp_path / "plan.yaml"
    text = station_path("lisova").read_text(encoding="utf-8")
    plan.write_text(text.replace("  М2:", "  '<b>&\"':"), encoding="utf-8")
    for name in ("one.svg", "two.svg"):
        assert draw(plan, "-o", tmp_path / name).returncode == 0
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "two.svg").read_bytes()
    words = {each.text for each in ElementTree.parse(tmp_path / "one.svg").iterfind(".//{*}text")}
    assert {'<b>&"', "Lisova", "ІІП", "Ч", "6"} <= words


def test_draw_refuses_a_file_that_it_cannot_or_should_not_write(tmp_path):
    for output, words in (("absent/a.svg", "cannot be written"), ("a.yaml", "ends in .svg")):
        done = draw(station_path("lisova"), "-o", tmp_path / output)
        assert done.returncode == 2
        assert words in done.stderr
    assert not list(tmp_path.iterdir())
