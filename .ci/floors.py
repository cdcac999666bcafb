"""Prints pip constraints that pin what users and the tests need to the lowest versions that pyproject.toml allows."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [each for name, group in project["optional-dependencies"].items() if name != "lint" for each in group]
for requirement in dict.fromkeys([*project["dependencies"], *extras]):
    wanted, semicolon, marker = requirement.partition(";")
    if not (floor := re.match(r"([\w.-]+).*?(?:>=|==|~=)\s*([\w.]+)", wanted)):
        sys.exit(f"pyproject.toml gives no lowest version for {requirement}")
    print(f"{floor[1]}=={floor[2]}{semicolon}{marker}")
