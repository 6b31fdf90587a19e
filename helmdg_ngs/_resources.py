"""Where the shipped files are."""

from pathlib import Path


def lectures_folder() -> Path:
    """The lecture notebooks: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    shipped = package / "lectures"
    return shipped if shipped.is_dir() else package.parent / "lectures"
