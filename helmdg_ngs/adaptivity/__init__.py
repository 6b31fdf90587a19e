"""Marking, the choice between h and p, the adaptive loop and its history."""
