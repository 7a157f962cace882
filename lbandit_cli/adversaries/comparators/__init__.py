"""The sequences that regret is counted against."""
