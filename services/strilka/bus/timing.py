"""The times of the links (SY-2). They are real time, however fast a simulated railway runs."""

HEARTBEAT_MS = 250
"""Every vital message is repeated at least this often."""

LAPSE_MS = 1000
"""A message older than this is refused, and an output that is not renewed within it drops."""

SIGN_OF_LIFE_MS = 1000
"""How often a party with nothing vital to say lets the others hear its clock."""

READINGS_MS = 2000
"""How often measurements that are not vital are repeated."""
READINGS_FRESH_MS = 5000

CLOCK_TOLERANCE = 0.02
"""Two machines' monotonic clocks are taken to run at the same rate to within this share."""

NEVER = 2**62
LONG_AGO = -NEVER
