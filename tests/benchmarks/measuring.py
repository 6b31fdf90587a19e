"""What the benchmarks of the core share."""

import time


def seconds(function, repeats=3):
    """The best of a few runs, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


class Targets:
    """Prints each figure beside its target, and remembers whether one was missed."""

    missed = False

    def at_least(self, name, value, target):
        self._show(name, value, f">= {target}", value >= target)

    def at_most(self, name, value, target):
        self._show(name, value, f"<= {target}", value <= target)

    def _show(self, name, value, target, met):
        self.missed |= not met
        print(f"{name}: {value:.3g} (target {target}){'' if met else '  MISSED'}", flush=True)
