"""What must hold, from the track graph alone.

Nothing here imports route derivation or the templates. The properties read the logic's inputs and
outputs, and remember the past in ghost relays of their own, which the logic never reads.
"""
