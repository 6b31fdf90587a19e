"""Paths of the files that views are saved to."""

import os
from collections.abc import Collection
from pathlib import Path


def checked_path(path: str | os.PathLike[str], suffixes: Collection[str]) -> Path:
    """The path, if its suffix is known and its folder exists: checked before any slow work."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a string or a Path, not {type(path).__name__}")
    target = Path(path).expanduser()
    if target.suffix.lower() not in suffixes:
        raise ValueError(f"path must end in {' or '.join(suffixes)}, not {target.name!r}")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"the folder {target.parent} does not exist")
    return target
