from ngsolve import specialcf, x, y


def obstacle_data(incident):
    """The scattered field's data on a sound-soft and on a sound-hard obstacle."""
    n = specialcf.normal(2)
    return -incident, -(incident.Diff(x) * n[0] + incident.Diff(y) * n[1])
