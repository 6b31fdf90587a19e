"""Refusing work that would not fit, before the operating system kills the kernel for it."""

from contextlib import suppress
from pathlib import Path

import psutil


class TooLargeError(MemoryError, ValueError):
    """The problem asked for does not fit into the memory."""


def available_memory() -> int:
    """Free bytes, within the limit of the container, as on a JupyterHub."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # no container, or its limit is "max"
        limit = int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="utf-8"))
        free = min(free, limit - psutil.Process().memory_info().rss)
    return int(free)


def require_memory(needed: float, what: str) -> None:
    if needed > 50e6 and needed > (free := available_memory()):
        raise TooLargeError(
            f"{what} would need about {needed / 1e9:,.1f} GB of memory, "
            f"but only {free / 1e9:,.1f} GB are free"
        )
