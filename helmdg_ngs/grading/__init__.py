"""Sheets for students, and grades for a class. The commands are the public interface.

A submission passes through `collecting` (whose files are these?), `extracting` (which statements
does an answer need?), `running` (in another process, within limits) and `reporting`.
"""
