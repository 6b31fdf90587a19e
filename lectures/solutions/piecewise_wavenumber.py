from ngsolve import CoefficientFunction


def piecewise_wavenumber(mesh, omega, speeds):
    """The wavenumber at angular frequency omega, from each region's speed of sound."""
    return CoefficientFunction([omega / speeds[name] for name in mesh.GetMaterials()])
