"""Breaks the supervisor one line at a time, to show that each of its safety tests can fail."""

import argparse
import ast
import copy
import importlib.util
import multiprocessing
import os
import sys
from pathlib import Path

import numpy  # noqa: F401 - loaded once, before the forks
import pytest
from hypothesis import Phase

from testbed.seeding import seed_properties

# A slow moment or an unlucky draw must not pass for a caught fault.
seed_properties(phases=[Phase.explicit, Phase.generate])

ROOT = Path(__file__).parents[1]
FOLDERS = ("motion", "rider", "supervision", "surroundings")
MODULES = [
    f"{folder}.{path.stem}"
    for folder in FOLDERS
    for path in sorted((ROOT / "wheelchair_hmi/wheelchair_hmi" / folder).glob("*.py"))
    if path.stem != "__init__"
] + ["settings"]
FILES = [
    path
    for folder in FOLDERS
    for path in sorted((ROOT / "test/wheelchair_hmi" / folder).glob("test_*.py"))
    if "properties" not in path.name  # too slow to run for each fault
]


def mutants(tree):
    """Yield (line, tree) with one condition made always true or false, or one call left out."""
    for index, node in enumerate(ast.walk(tree)):
        if isinstance(node, ast.If):
            changes = [("test", ast.Constant(True)), ("test", ast.Constant(False))]
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            changes = [("value", ast.Constant(None))]
        else:
            continue
        for name, value in changes:
            mutant = copy.deepcopy(tree)
            setattr(list(ast.walk(mutant))[index], name, value)
            yield f"{node.lineno} ({value.value})", ast.fix_missing_locations(mutant)


class Tally:
    """Once a fault is caught, only the tests that have never yet failed are worth running."""

    def __init__(self, seen_to_fail):
        self.ran, self.failed, self._seen_to_fail = set(), set(), seen_to_fail

    def pytest_runtest_setup(self, item):
        if self.failed and item.originalname in self._seen_to_fail | self.failed:
            pytest.skip()

    def pytest_runtest_makereport(self, item, call):
        if call.when == "call":
            self.ran.add(item.originalname)
            if call.excinfo:
                self.failed.add(item.originalname)


def run_tests(spec, tree, seen_to_fail):
    sys.stdout = Path(os.devnull).open("w")  # noqa: SIM115 - this process ends with the run
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    exec(compile(tree, spec.origin, "exec"), module.__dict__)
    tally = Tally(seen_to_fail)
    flags = ["--tb=no", "--assert=plain", "--noconftest", "--disable-plugin-autoload"]
    pytest.main([*map(str, FILES), *flags], plugins=[tally])
    return tally


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()

    ran, failed, survivors, count = set(), set(), [], 0
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        for name in MODULES:
            spec = importlib.util.find_spec(f"wheelchair_hmi.{name}")
            original = ast.parse(Path(spec.origin).read_text())
            assert not pool.apply(run_tests, (spec, original, set())).failed
            for where, tree in mutants(original):
                tally = pool.apply(run_tests, (spec, tree, failed))
                ran, failed, count = ran | tally.ran, failed | tally.failed, count + 1
                if not tally.failed:
                    survivors.append(where)
                    print(f"not caught: {name}.py line {where}", flush=True)
    print(f"{count - len(survivors)} of {count} faults were caught")
    print(f"{len(failed)} of {len(ran)} tests were seen to fail", *sorted(ran - failed), sep="\n  ")


if __name__ == "__main__":
    main()
