"""The block centre, which keeps trains apart on lines with moving block (BL-6)."""
