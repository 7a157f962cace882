"""How an arm pays, given its product with theta. Each file is one law, and names it `LAW`."""
