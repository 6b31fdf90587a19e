"""The course's exercises, one module each, imported only when asked for."""

NAMES = ("mark_doerfler",)
