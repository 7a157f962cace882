"""What both the commands and a notebook call."""
