"""Helper invariants, which make the properties inductive. None is trusted: each is proved too.

They know the route table and what the templates' relays mean. A wrong hint is dropped, and can
turn "proved" into "unknown", but never the other way.
"""
