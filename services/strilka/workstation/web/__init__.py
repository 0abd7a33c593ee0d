"""The workstation in a browser, and its HTTP API."""
