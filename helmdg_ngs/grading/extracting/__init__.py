"""From cells to the few statements that an answer needs. This runs in the student's process."""
