"""The finite sets of vectors that a learner may have to choose among."""
