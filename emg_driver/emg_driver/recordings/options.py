"""What a user may say about a recording that does not say it itself."""

from dataclasses import dataclass

from emg_common.errors import UserError

SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
#: What can be read. The front end works in a narrower range, and says so itself.
LOWEST_RATE_HZ = 20.0
HIGHEST_RATE_HZ = 1_000_000.0


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name. None leaves it to the file."""

    rate_hz: float | None = None
    #: Names, or positions among the file's channels counted from 1, in the order wanted.
    channels: tuple[str, ...] | None = None
    #: A name, a column number counted from 1, or "none".
    time_column: str | None = None
    time_unit: str | None = None
    decimal: str | None = None
    #: The stream's name, in a file that holds several.
    stream: str | None = None
    #: No flag: the channels of a profile from release 0.1.0, which named some columns otherwise.
    former_channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not LOWEST_RATE_HZ <= self.rate_hz <= HIGHEST_RATE_HZ:
            raise UserError(
                f"--rate must be from {LOWEST_RATE_HZ:.0f} to {HIGHEST_RATE_HZ:.0f} Hz, "
                f"not {self.rate_hz:g}"
            )
        if self.channels is not None and not (self.channels and all(self.channels)):
            raise UserError("--channels needs names separated by commas, such as AF7,AF8")
        if self.time_unit not in (None, *SECONDS_PER_UNIT):
            raise UserError(f"--time-unit must be one of {', '.join(SECONDS_PER_UNIT)}")
        if self.decimal not in (None, ".", ","):
            raise UserError("--decimal must be . or ,")
