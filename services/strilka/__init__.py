"""Strilka, an open railway signalling system.

The public surface is the command line, the file formats, the HTTP API and the MQTT topics and
messages. The Python modules are private, and change without notice.
"""
