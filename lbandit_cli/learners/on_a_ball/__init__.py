"""Bandit learners on a ball."""
