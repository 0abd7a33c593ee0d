"""Drives lamps and motors from what two interlocking channels agree on (SY-1, SY-2)."""
