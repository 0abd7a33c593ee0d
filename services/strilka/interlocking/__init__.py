"""One of the three interlocking channels (SY-1). docs/safety.md tells how they agree."""
