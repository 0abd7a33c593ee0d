"""The onboard map, and where a train is on it (OB-5)."""
