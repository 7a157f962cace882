"""Learners that see the whole loss vector."""
