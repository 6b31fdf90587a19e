"""`helmdg paper`: the figures of the paper's section 4, and its claims put to the test."""
