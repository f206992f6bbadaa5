"""`emgchair acceptance`: the switch's five-sequence test. It exits 1 if the switch fails."""

import argparse
import io
import json
from dataclasses import asdict
from pathlib import Path

from emg_access.clips import read_clip
from emg_access.profile import PRESETS
from emg_access.switch.acceptance import RATE_HZ, SEQUENCES, make_sequences, run_test
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions
from emgchair.commands.options import add_read_options, read_options

_FULL_SCALE_UV = 1000.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--preset", choices=PRESETS, default=PRESETS[0])
    parser.add_argument(
        "--wav", type=Path, metavar="FOLDER", help="also write the sequences; full scale is 1 mV"
    )
    parser.add_argument(
        "--recordings",
        type=Path,
        metavar="FOLDER",
        help="test what an amplifier recorded of the WAV files, saved under the same names",
    )
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.wav and args.recordings:
        raise UserError("give --wav to write the sequences, or --recordings to test, not both")
    if args.recordings:
        sequences = {name: _read(args.recordings, name, read_options(args)) for name in SEQUENCES}
    else:
        sequences = make_sequences()
    if args.wav:
        for name, signal in sequences.items():
            _write(args.wav / f"{name}.wav", signal)
    results = run_test(sequences, args.preset)
    passed = all(result.passed for result in results)
    if args.json:
        print(json.dumps({"passed": passed, "sequences": [asdict(each) for each in results]}))
    else:
        for each in results:
            found = f"{each.detected} of {each.events} events, {each.false_presses} false presses"
            print(f"{each.sequence:14} {found}")
        print("Passed." if passed else "Failed.")
    return 0 if passed else 1


def _read(folder: Path, name: str, options: ReadOptions) -> Block:
    found = sorted(folder.glob(f"{name}.*"))
    if len(found) != 1:
        raise UserError(f"{folder} must hold one recording named {name}, such as {name}.csv")
    return read_clip(name, found[0], options).signal


def _write(path: Path, signal: Block) -> None:
    import soundfile

    content = io.BytesIO()
    soundfile.write(content, signal.samples / _FULL_SCALE_UV, int(RATE_HZ), "PCM_24", format="WAV")
    # What an amplifier recorded of the sequences has the same names.
    if path.is_file() and path.read_bytes() != content.getvalue():
        raise UserError(f"{path} holds something else, and is kept; give --wav a new folder")
    write_atomically(path, content.getvalue())
