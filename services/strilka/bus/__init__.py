"""How services talk: topics, signed envelopes, the shape of a core, and the shell on MQTT."""
