"""The `emgchair` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from emg_common.errors import UserError
from emg_common.notices import tell
from emgchair.commands.examples import epilog

_COMMANDS = {
    "demo": "a synthetic person drives the built-in course",
    "drive": "run the live chair",
    "arm": "switch driving on, in the chair that is running",
    "stop": "stop it, and switch driving off",
    "lock": "stop it, and let nothing arm it, even after a restart",
    "unlock": "let it be armed again",
    "answer": "end its call for help",
    "access": "run the live switch, click, jaw monitor, Morse or words",
    "calibrate": "make a profile for one person",
    "decode": "list the commands in recordings",
    "evaluate": "score a profile on a clip folder",
    "doctor": "check the installation, ports, signal and base",
    "night": "report on a night with the jaw monitor",
    "acceptance": "run the switch's five-sequence test",
    "info": "describe a recording",
    "record": "save a source's raw samples",
    "synth": "write a synthetic recording",
}
_ATTENDANTS = ("arm", "stop", "lock", "unlock", "answer")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message} (see `{self.prog} --help`)")


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are small: BLAS threads would only spin, on the chair's battery.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except BrokenPipeError:
        # The reader has left, as `head` does. Keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (UserError, OSError) as error:
        tell(str(error))
        return 2
    except KeyboardInterrupt:
        return 130


def _run(argv: list[str]) -> int:
    parser = _Parser(
        prog="emgchair",
        description="Drive a powered wheelchair, and work a computer, with your face.",
        epilog=epilog(""),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"emgchair {_version(argv)}")
    subparsers = parser.add_subparsers(metavar="COMMAND", dest="command", required=True)
    for name, summary in _COMMANDS.items():
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=epilog(name),
            formatter_class=parser.formatter_class,
        )
        if argv[:1] == [name]:  # import only what will run, for a quick start
            module = import_module(
                "emgchair.commands." + ("attendant" if name in _ATTENDANTS else name)
            )
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    if not argv:
        parser.print_help()
        return 0
    args = parser.parse_args(argv)
    status: int = args.run(args)
    sys.stdout.flush()
    return status


def _version(argv: list[str]) -> str:
    if argv and argv[0] in _COMMANDS:  # looking it up is slow
        return ""
    from importlib.metadata import version

    return version("emgchair")
