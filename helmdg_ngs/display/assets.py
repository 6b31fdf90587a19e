"""The scripts and the style sheet that run in the browser."""

from functools import cache
from importlib.resources import files


@cache
def asset(name: str) -> str:
    return (files("helmdg_ngs.display") / "static" / name).read_text(encoding="utf-8")
