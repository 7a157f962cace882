"""What algorithms are written in. Nothing here knows numba."""
