"""The proof of a line: its two ends' own equations, joined by a link that is an adversary."""
