"""Whose process this is."""

# The command sets this. It may then fork and catch signals, which a library must leave alone.
is_command = False
