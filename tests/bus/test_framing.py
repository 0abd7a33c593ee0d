import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from brokers import header, packet, publication, text
from strilka.bus.connection import MOST_WAITING, thin
from strilka.bus.framing import MOST_PACKET_BYTES, Framer, FramingError
from strilka.bus.link import MOST_BYTES


@given(
    st.lists(st.tuples(st.text(max_size=9), st.binary(max_size=300), st.booleans()), max_size=6),
    st.integers(1, 200),
)
def test_packets_come_out_whole_however_the_stream_is_cut(messages, size):
    stream, framer = b"".join(publication(*each) for each in messages), Framer()
    frames = [f for at in range(0, len(stream), size) for f in framer.feed(stream[at : at + size])]
    assert [(*frame.publication(), frame.retained) for frame in frames] == messages


@given(st.binary(max_size=200))
def test_arbitrary_bytes_give_a_prefix_of_themselves_or_a_framing_error(stream):
    """SY-2."""
    try:
        frames = Framer().feed(stream)
    except FramingError:
        return
    assert stream.startswith(b"".join(frame.data for frame in frames))
    assert all(frame.data.endswith(frame.publication()[1]) for frame in frames)


def test_an_oversized_packet_goes_by_without_being_stored():
    """SY-2."""
    framer, chunk = Framer(), bytes(2**16)
    tracemalloc.start()
    frames = framer.feed(header(0x30, 1000 * len(chunk) + 3))
    for _ in range(1000):
        frames += framer.feed(chunk)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    frames += framer.feed(b"end" + publication("next", b"one"))
    assert [frame.publication() for frame in frames] == [("next", b"one")]
    assert (framer.take_oversized(), framer.take_oversized()) == (1, 0)
    assert peak_bytes < MOST_PACKET_BYTES


def test_the_largest_envelope_passes():
    (frame,) = Framer().feed(publication("a" * 200, bytes(MOST_BYTES)))
    assert len(frame.publication()[1]) == MOST_BYTES


def test_a_packet_identifier_is_not_part_of_the_payload():
    (frame,) = Framer().feed(packet(0x32, text(b"a") + b"\0\7body"))
    assert frame.publication() == ("a", b"body")


def test_a_length_of_five_bytes_is_not_mqtt():
    with pytest.raises(FramingError):
        Framer().feed(b"\x30\xff\xff\xff\xff\x01")


def test_a_flood_on_one_address_crowds_out_no_other():
    """SY-2."""
    flood = [("loud", str(number).encode()) for number in range(5000)]
    kept = thin([("quiet", b"first"), *flood, ("quiet", b"last")])
    assert kept == [("quiet", b"first"), *flood[-MOST_WAITING // 2 :], ("quiet", b"last")]
