"""Least squares with a confidence ellipsoid: LinUCB, Thompson sampling, and their forgetting."""
