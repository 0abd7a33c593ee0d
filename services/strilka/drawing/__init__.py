"""The single-line plan, laid out from the track alone.

`links` points the track left to right, `layers` cuts it into columns, `order` stacks each column,
`rows` straightens the tracks, `placing` spaces everything along them, and `svg` draws the result.
A plan of several stations also goes through `folding` and `captions`.
"""
