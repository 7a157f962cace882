"""The loss processes."""
