"""Print the run-time requirements, pinned to their lower bounds."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["plot"] + extras["cluster"] + extras["fast"]:
    print(requirement.replace(">=", "=="))
