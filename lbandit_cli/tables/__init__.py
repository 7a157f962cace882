"""Read a table of losses as people save it. `losses.read_table` is the way in."""
