"""DC-4: the counters of responsible commands outlive restarts."""

import pytest

from strilka import wire
from strilka.errors import InputError
from strilka.interlocking.counters import CounterFile

RELEASE = wire.Verb.VERB_RELEASE


def test_a_file_of_version_1_is_read_and_its_counts_only_rise(tmp_path):
    path = tmp_path / "interlocking-a.json"
    path.write_text('{"version": 1, "counts": {"VERB_RELEASE": 3}}')
    CounterFile(path).raise_to({RELEASE: 2})
    assert CounterFile(path).counts == {RELEASE: 3}
    CounterFile(path).raise_to({RELEASE: 4})
    assert CounterFile(path).counts == {RELEASE: 4}


@pytest.mark.parametrize("text", ['{"version": 2, "counts": {}}', "[]", ""])
def test_a_file_that_cannot_be_read_is_named_and_left_alone(tmp_path, text):
    path = tmp_path / "interlocking-a.json"
    path.write_text(text)
    with pytest.raises(InputError, match="interlocking-a"):
        CounterFile(path)
    assert path.read_text() == text
