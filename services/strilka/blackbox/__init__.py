"""The black box (SY-4): what it records, and how that is checked, told, replayed and merged."""
