"""The scenario language: the same lines in a file, in `send` and on the workstation."""
