"""The station as its engineer drew it: the model, the track graph, and the file's reader."""
