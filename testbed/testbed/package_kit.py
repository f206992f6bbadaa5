"""What each ROS package must declare, worked out from its code."""

import ast
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
#: Each Python package's name and outer folder.
PACKAGES = {
    next(path.parent.glob("resource/*")).name: path.parent for path in ROOT.glob("*/setup.cfg")
}
ROSDEP_KEYS = {
    **{name: f"python3-{name}" for name in ("matplotlib", "numpy", "scipy", "serial", "tqdm")},
    **{name: f"python3-{name}" for name in ("aiohttp", "evdev", "pynput", "sklearn")},
    **{name: f"python3-{name}" for name in ("soundfile", "yaml")},
    "charset_normalizer": "python3-charset-normalizer",
    "ruamel": "python3-ruamel.yaml",
}
#: rosdep has no key for these, or too old a version. docs/launch.md says how to get them.
FROM_PIP = {
    "boltons": "boltons",
    "brainflow": "brainflow",
    "edfio": "edfio",
    "mcap": "mcap",
    "msgspec": "msgspec",
    "pylsl": "pylsl",
    "pywt": "pywavelets",
    "pyxdf": "pyxdf",
    "sounddevice": "sounddevice",
    "torch": "torch",
    "zstandard": "zstandard",
}


def imported(name):
    """Return the top-level modules that a package imports, other than Python's own."""
    found = set()
    for path in [*(PACKAGES[name] / name).rglob("*.py"), *PACKAGES[name].glob("*.launch.py")]:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                found |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found.add(node.module.partition(".")[0])
    return found - sys.stdlib_module_names - {name}


def rosdep_keys(name):
    return {ROSDEP_KEYS.get(module, module) for module in imported(name) - FROM_PIP.keys()}


def node_entry_points(name):
    folder = PACKAGES[name]
    runnable = [path for path in folder.rglob("*_node.py") if "\ndef main(" in path.read_text()]
    modules = [path.relative_to(folder).with_suffix("") for path in runnable]
    return {
        f"{module.name.removesuffix('_node')} = {'.'.join(module.parts)}:main" for module in modules
    }


def data_files(name):
    """Return the files beside the code, relative to the Python package."""
    inner = PACKAGES[name] / name
    files = (path for path in inner.rglob("*") if path.is_file())
    return {path.relative_to(inner) for path in files if path.suffix not in (".py", ".pyc")}
