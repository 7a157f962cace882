"""Learners that choose among finitely many arms."""
