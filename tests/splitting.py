"""Streams as TCP and serial ports deliver them: in pieces of any size."""

import itertools

from hypothesis import strategies as st

CUTS = st.lists(st.integers(0, 2000), max_size=12) | st.just(range(2000))


def pieces(data, cuts):
    places = sorted({0, len(data), *(cut % (len(data) + 1) for cut in cuts)})
    return [data[start:end] for start, end in itertools.pairwise(places)]


def fed(reader, data, cuts=()):
    return [each for piece in pieces(data, cuts) for each in reader.feed(piece)]
