"""Fails if any files import each other in a circle, even inside a function or for types alone."""

import sys
import tomllib
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp


def main() -> int:
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
    packages = settings["tool"]["importlinter"]["root_packages"]
    graph = grimp.build_graph(*packages, "wheelchair_bringup", "testbed", cache_dir=None)
    importers = {name: graph.find_modules_that_directly_import(name) for name in graph.modules}
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        print("these import each other in a circle:", " -> ".join(error.args[1]), file=sys.stderr)
        return 1
    print(f"none of {len(importers)} files import each other in a circle")
    return 0


if __name__ == "__main__":
    sys.exit(main())
