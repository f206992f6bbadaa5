"""Lists the public Python names and entry points of a checkout, one on each line.

At a release, store its list: python -m testbed.public_names > test/released/names-VERSION.txt
"""

import ast
import configparser
import inspect
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any


def parameters(value: Any) -> list[str] | None:
    """Return how a function or class is called: `name`, `name=` with a default, and the marks."""
    try:
        signature = inspect.signature(value)
    except (TypeError, ValueError):
        return None
    bare = [
        each.replace(
            annotation=each.empty, default=each.default if each.default is each.empty else 0
        )
        for each in signature.parameters.values()
    ]
    listed = str(inspect.Signature(bare)).strip("()").replace("=0", "=")
    return listed.split(", ") if listed else []


def _defined(body: list[ast.stmt]) -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.ImportFrom):
            yield from ((each.name, node) for each in node.names if each.asname == each.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            for target in stored:
                if isinstance(target.ctx, ast.Store) and target.col_offset < _value_column(node):
                    yield target.id, node


def _value_column(node: ast.Assign | ast.AnnAssign) -> int:
    return node.value.col_offset if node.value else sys.maxsize


def _lines(prefix: str, owner: Any, body: list[ast.stmt]) -> Iterator[str]:
    for name, node in _defined(body):
        if name.startswith("_") or not hasattr(owner, name):
            continue
        value = getattr(owner, name)
        called = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
        listed = parameters(value) if called else None
        yield prefix + name + ("" if listed is None else f"({', '.join(listed)})")
        if isinstance(node, ast.ClassDef):
            yield from _lines(f"{prefix}{name}.", value, node.body)


def public_names(checkout: Path) -> Iterator[str]:
    for setup_path in sorted(checkout.glob("*/setup.cfg")):
        setup = configparser.ConfigParser()
        setup.read(setup_path)
        package = setup["metadata"]["name"]
        scripts = setup.get("options.entry_points", "console_scripts", fallback="")
        for script in scripts.strip().splitlines():
            yield f"ros2 run {package} {script.partition(' ')[0]}"
        for path in sorted((setup_path.parent / package).rglob("*.py")):
            parts = path.relative_to(setup_path.parent).with_suffix("").parts
            name = ".".join(parts).removesuffix(".__init__")
            if "._" in name:
                continue
            module, text = import_module(name), path.read_text()
            yield name
            if '__name__ == "__main__"' in text:
                yield f"python -m {name}"
            yield from (f"{name}:{each}" for each in getattr(module, "__all__", ()))
            yield from _lines(f"{name}:", module, ast.parse(text).body)


if __name__ == "__main__":
    print(*dict.fromkeys(public_names(Path.cwd())), sep="\n")
