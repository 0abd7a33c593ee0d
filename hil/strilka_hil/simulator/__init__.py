"""A simulated railway. `service` and `reports` put it on the bus; the rest is physics alone."""
