"""Proves a station's logic safe, or refutes it. `prover.prove` is the way in."""
