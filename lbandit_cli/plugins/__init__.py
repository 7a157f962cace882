"""Users' own classes: found, identified, shipped, called and compiled."""
