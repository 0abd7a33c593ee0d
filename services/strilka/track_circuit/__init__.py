"""Decides from the receivers' levels which sections are clear (TD-1)."""
