"""The stations that come with Strilka."""

from pathlib import Path

DEFAULT = "demo"


def packaged_stations() -> dict[str, Path]:
    """In a wheel they lie in this package, and in a checkout beside it."""
    package = Path(__file__).parent
    folder = (
        package / "stations" if (package / "stations").is_dir() else package.parent / "stations"
    )
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
