"""Named stacks. Each expands to one that a user could have typed."""
