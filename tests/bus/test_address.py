import pytest

from strilka.bus.address import BrokerAddress
from strilka.errors import InputError


@pytest.mark.parametrize(
    ("url", "expected", "shown"),
    [
        ("mqtt://localhost", BrokerAddress("localhost", 1883), "mqtt://localhost:1883"),
        ("MQTT://[::1]:7/", BrokerAddress("::1", 7), "mqtt://[::1]:7"),
        ("mqtt://me:p%2Fa@ss@box:8", BrokerAddress("box", 8, "me", "p/a@ss"), "mqtt://box:8"),
    ],
)
def test_a_url_is_read_and_shown_without_its_account(url, expected, shown):
    address = BrokerAddress.parse(url)
    assert (address, str(address)) == (expected, shown)
    assert "p/a" not in repr(address)


@pytest.mark.parametrize(
    "url",
    [
        "",
        "me:secret@box",
        "mqtts://me:secret@box",
        "mqtt://",
        "mqtt://me:secret",
        "mqtt://me:secret@box:0",
        "mqtt://me:secret@box:65536",
        "mqtt://me:1/secret@box",
        "mqtt://me:1#secret@box",
        "mqtt://me:secret@[box",
        "mqtt://me:secret@a..b",
        "mqtt://me:secret@a b",
        "mqtt://me:secret@a\nb",
    ],
)
def test_a_bad_url_is_refused_in_one_line_that_never_quotes_it(url):
    with pytest.raises(InputError, match=r"mqtt://\[USER") as caught:
        BrokerAddress.parse(url)
    assert "secret" not in str(caught.value)
    assert "\n" not in str(caught.value)
