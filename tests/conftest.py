import os
import sysconfig

from hypothesis import HealthCheck, settings

# Tests run side by side on few cores, where idle threads would only spin.
os.environ.setdefault("HELMDG_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# As in an activated environment: nbgrader looks for its helper programs on the path.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
