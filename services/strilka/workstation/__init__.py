"""The operator's service: it follows the station, and carries lines of the scenario language."""
