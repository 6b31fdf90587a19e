"""The student's process: its sandbox, its limits, and both ends of the pipe to it."""
