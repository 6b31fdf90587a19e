import helmdg_ngs as hd


def adaptive_loop(problem, p, theta, max_dofs):
    """The solutions on adaptively refined meshes, up to max_dofs unknowns."""
    mesh, solutions = problem.mesh, []
    while mesh.ne * (p + 1) * (p + 2) // 2 <= max_dofs:
        solution = hd.solve(problem, p, mesh=mesh)
        solutions.append(solution)
        indicators = hd.estimate(solution).indicators
        mesh = hd.refine(mesh, hd.mark(indicators, theta))
    return solutions
