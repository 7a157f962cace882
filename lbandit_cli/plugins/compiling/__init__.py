"""`compile: true`: a plain class as machine code. Everything here imports numba."""
