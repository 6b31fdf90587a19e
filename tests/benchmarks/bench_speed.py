"""Speed and memory of the core, as ratios within this run. Keep the machine idle meanwhile.

python tests/benchmarks/bench_speed.py [solve] [scaling] [import] [accuracy]
"""

import json
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import ngsolve as ng
import plain_script
import psutil
from measuring import Targets, seconds

import helmdg_ngs as hd

K, THREADS = 40, 2
PROBLEM = hd.examples.plane_wave(K)


def mesh_for(p, unknowns):
    return hd.geometry.rectangle(maxh=1 / round((unknowns / (p + 1) / (p + 2)) ** 0.5))


def plain(mesh, p, inverse="umfpack"):
    ng.SetNumThreads(THREADS)
    with ng.TaskManager():
        return plain_script.solve(mesh, p, K, PROBLEM.f, PROBLEM.g, inverse)


def rest_of_the_loop(solution):
    hd.refine(solution.mesh, hd.mark(hd.estimate(solution).indicators))


def solve(targets):
    for p, target in {1: 2, 2: 2, 4: 2, 8: 7}.items():
        mesh = mesh_for(p, 100_000)
        solution = hd.solve(PROBLEM, p, mesh=mesh)
        baseline = seconds(partial(plain, mesh, p), 2)
        others = {
            "plain script with sparsecholesky": partial(plain, mesh, p, "sparsecholesky"),
            "hd.solve_conforming, condensed": partial(hd.solve_conforming, PROBLEM, p, mesh=mesh),
        }
        print(f"p = {p}, {solution.ndof:,} unknowns: the plain script takes {baseline:.2f} s")
        for name, other in others.items():
            print(f"  speed-up of {name}: {baseline / seconds(other, 2):.3g}")
        ours = seconds(partial(hd.solve, PROBLEM, p, mesh=mesh))
        targets.at_least("  speed-up of hd.solve", baseline / ours, target)
        rest = seconds(partial(rest_of_the_loop, solution))
        targets.at_most("  estimate, mark and refine over the plain solve", rest / baseline, 0.5)
        difference = (plain(mesh, p).vec - solution.u.vec).Evaluate().Norm() / solution.u.vec.Norm()
        targets.at_most("  relative difference from the plain solution", difference, 1e-6)


def one_solve(which, unknowns):
    """Runs in a process of its own, so that the peak memory is this solve's."""
    hd.solve(PROBLEM, 4)
    mesh = mesh_for(4, int(unknowns))
    before = psutil.Process().memory_info().rss
    run = partial(plain, mesh, 4) if which == "plain" else partial(hd.solve, PROBLEM, 4, mesh=mesh)
    taken = seconds(run, 1)
    if sys.platform == "win32":
        peak = psutil.Process().memory_info().peak_wset
    elif sys.platform == "linux":  # getrusage would count the parent's peak too
        status = Path("/proc/self/status").read_text(encoding="utf-8")
        peak = 1024 * int(status.partition("VmHWM:")[2].split()[0])
    else:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([taken, peak - before]))


def scaling(targets):
    def measured(which, unknowns):
        output = subprocess.check_output([sys.executable, __file__, "one", which, str(unknowns)])
        taken, memory = json.loads(output)
        print(f"{which}, p = 4, {unknowns:,} unknowns: {taken:.2f} s, {memory / 1e9:.2f} GB")
        return taken, memory

    baseline, small, large = measured("plain", 10**5), measured("hd", 10**5), measured("hd", 10**6)
    targets.at_most("  growth of the time", large[0] / small[0], 35)
    targets.at_most("  growth of the memory", large[1] / small[1], 15)
    targets.at_most("  peak memory over the plain script's", small[1] / baseline[1], 1)


def importing(targets):
    def start(program):
        return seconds(partial(subprocess.check_call, [sys.executable, "-c", program]), 7)

    baseline = start("import ngsolve, numpy")
    targets.at_most("import over ngsolve and numpy", start("import helmdg_ngs") / baseline, 1.5)
    ready = start("import helmdg_ngs as hd; hd.adapt, hd.examples")
    targets.at_most("  with the whole numerical core loaded", ready / baseline, 1.5)


def accuracy(targets):
    print("L-shape, k = 10: time in the loop until the relative error is 1e-3")
    for p, refinement in [(2, "h"), (4, "h"), (2, "hp")]:
        steps = hd.iterate(hd.examples.l_shape(10), p, refinement=refinement, max_dofs=10**6)
        taken, start = 0, time.perf_counter()
        for count, step in enumerate(steps, 1):  # noqa: B007
            taken += time.perf_counter() - start
            if (error := step.solution.error(relative=True)) <= 1e-3:
                break
            start = time.perf_counter()
        name = (
            f"  {refinement}, p = {p}: {taken:.1f} s, {count} steps, {step.ndof:,} unknowns, error"
        )
        targets.at_most(name, error, 1e-3)


if __name__ == "__main__":
    hd.set_threads(THREADS)
    if sys.argv[1:2] == ["one"]:
        sys.exit(one_solve(*sys.argv[2:]))
    parts = {"solve": solve, "scaling": scaling, "import": importing, "accuracy": accuracy}
    results = Targets()
    for part in sys.argv[1:] or parts:
        parts[part](results)
    sys.exit(results.missed)
