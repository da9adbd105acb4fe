"""The shipped studies."""

from pathlib import Path

from riversim.errors import InputError, suggest

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped_folder() -> Path:
    """The folder that holds `scenarios/` and `calibration/`: inside the wheel, or beside the package in a checkout."""
    packed = _PACKAGE / "_shipped"
    return packed if packed.is_dir() else _PACKAGE.parent


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped_folder() / "scenarios").glob("*.yaml"))}


def example(name: str) -> Path:
    if name not in examples():
        raise InputError(f"there is no shipped study '{name}'", mend=suggest(name, examples()))
    return examples()[name]


def find_study(study: str | Path) -> Path:
    """A study's file, from its path, its folder, or the name of a shipped study."""
    path = Path(study)
    if path.is_file():
        return path
    if (path / "study.yaml").is_file():
        return path / "study.yaml"
    if str(study) in examples():
        return examples()[str(study)]
    mend = "Check the path, or name a shipped study. " + suggest(path.stem, examples())
    raise InputError("there is no such study file", file=study, mend=mend)
