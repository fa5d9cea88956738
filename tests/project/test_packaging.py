"""What an installed copy needs. .ci/run also installs one and runs it outside the checkout."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_every_file_of_the_package_is_shipped():
    patterns = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]["*"]
    files = [path for folder in ("sumo_stochnode", "converters") for path in (ROOT / folder).rglob("*.*")]
    data = [path for path in files if "__pycache__" not in path.parts and not path.name.startswith(".")]
    assert [path for path in data if not any(map(path.match, ["*.py", *patterns]))] == []
