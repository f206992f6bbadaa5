"""The optional libraries. Each is loaded only when chosen, so a broken one harms nothing else."""

from importlib import import_module
from typing import Any

from emg_common.errors import UserError

#: Extra -> its module, the distribution that has it, and what else it needs.
EXTRAS = {
    "brainflow": ("brainflow.board_shim", "brainflow", ""),
    "lsl": ("pylsl", "pylsl", ""),
    "audio": ("sounddevice", "sounddevice", " and `sudo apt install libportaudio2`"),
}


def load_extra(extra: str) -> Any:
    """Return the extra's module, with its native library loaded, or say how to install it."""
    name, distribution, system_part = EXTRAS[extra]
    try:
        module = import_module(name)
        if extra == "brainflow":
            _load_brainflow(module)
    except Exception as error:  # a native library that fails to load may raise anything
        missing = isinstance(error, ModuleNotFoundError) and error.name in (name, distribution)
        cause = (str(error).strip().splitlines() or [type(error).__name__])[0]
        state = "is not installed" if missing else f"does not load ({cause})"
        raise UserError(
            f"the {extra} extra {state}; in the checkout, run "
            f"`.venv/bin/pip install -e '.[{extra}]'` (or `pip install --upgrade {distribution}`)"
            f"{system_part}"
        ) from None
    return module


def _load_brainflow(board_shim: Any) -> None:
    from importlib.resources import files

    # BrainFlow 5.24 asks for the files of a module. Python 3.11 allows only a package, and
    # BrainFlow then falls back on pkg_resources, which setuptools has dropped.
    board_shim.files = lambda _module: files("brainflow")
    board_shim.BoardShim.disable_board_logger()
