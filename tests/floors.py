"""Prints a pin for the oldest version that pyproject.toml allows of each library."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *extras["dask"], *extras["gym"]]:
    print(requirement.replace(">=", "=="))
