"""What `--help` says below the flags."""

_SOURCES = """\
sources:
  synthetic            a made-up person, for trying things out
  brainflow:muse_2     a Muse 2, or another of BrainFlow's boards
  cyton:/dev/ttyUSB0   an OpenBCI Cyton
  p2:/dev/ttyACM0      an Olimex shield or a ModularEEG
  chords:/dev/ttyACM0  an Arduino with the Chords firmware
  spikerbox:/dev/ttyACM0
                       a Backyard Brains SpikerBox
  lsl:Muse             a Lab Streaming Layer stream, by its name or type
  audio:default        a sound card
  ride.csv             a recording or a bag"""
_TAKE_A_SOURCE = ("", "drive", "access", "calibrate", "doctor", "record")
_EXAMPLES = {
    "": (
        "demo",
        "doctor --source brainflow:muse_2",
        "drive --source brainflow:muse_2",
        "stop",
        "drive --help",
    ),
    "demo": ("demo", "demo --course home --laser cheap", "demo --headless --json"),
    "drive": (
        "drive --source brainflow:muse_2",
        "drive --source brainflow:muse_2 --profile Anna --base whill:/dev/ttyUSB0",
        "drive --source ride.csv --profile anna.json --armed --headless --json",
    ),
    "access": (
        "access --source chair --output mouse",
        "access --source cyton:/dev/ttyUSB0 --profile switch.json --output relay:/dev/ttyUSB1",
    ),
    "calibrate": (
        "calibrate --source brainflow:muse_2 -o anna.json",
        "calibrate clips --method switch --ignore-repeats 0.5 -o switch.json",
    ),
    "decode": ("decode ride.csv --profile anna.json",),
    "evaluate": ("evaluate clips --profile anna.json --report report.html",),
    "doctor": ("doctor", "doctor --source brainflow:muse_2 --base whill:/dev/ttyUSB0"),
    "night": ("night night.csv -o night.png",),
    "acceptance": ("acceptance",),
    "info": ("info ride.csv --json",),
    "record": ("record --source brainflow:muse_2 --seconds 60 -o ride.csv",),
    "synth": ("synth rest:3,jaw:2,rest:1,brow_double,rest:2 -o ride.csv",),
}


def epilog(command: str) -> str:
    """The command "" is `emgchair` itself."""
    lines = [f"  emgchair {example}" for example in _EXAMPLES.get(command, (command,))]
    return "\n".join(["examples:", *lines, *["", _SOURCES] * (command in _TAKE_A_SOURCE)])
