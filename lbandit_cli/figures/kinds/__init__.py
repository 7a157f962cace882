"""One figure a file. Each has `fits(request)`, `draw(request)`, and the `NAMES` it offers as y."""
