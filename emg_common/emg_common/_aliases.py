"""Lets a program import a module by the path that it had in an earlier release."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from emg_common._released_names import MOVED


class _Importer:
    """An old path gives the very module of the new one, so nothing exists twice."""

    def find_spec(
        self, name: str, _path: Sequence[str] | None, _target: ModuleType | None = None, /
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        moved: Any = find_spec(MOVED[name])
        return ModuleSpec(name, self, origin=moved.origin)  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        old = stand_in.__name__
        module = sys.modules[old] = import_module(MOVED[old])
        for key, new_name in MOVED.items():
            if key.startswith(f"{old}:"):
                setattr(module, key.partition(":")[2], getattr(module, new_name))

    def get_code(self, name: str) -> CodeType:
        """Serve `python -m`."""
        spec: Any = find_spec(MOVED[name])
        return spec.loader.get_code(spec.name)


_IMPORTER = _Importer()


def keep_released_names(package: str) -> None:
    """Call this from the `__init__` of each package that has lost a module."""
    if _IMPORTER not in sys.meta_path:
        sys.meta_path.insert(0, _IMPORTER)  # first, or a moved folder's files would load again
    vars(sys.modules[package])["__getattr__"] = partial(_moved_module, package)


def _moved_module(package: str, name: str) -> ModuleType:
    if f"{package}.{name}" not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")
