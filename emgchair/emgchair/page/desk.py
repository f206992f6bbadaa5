"""What the screens share: the chair, its signal, the profile in use, and who is looking."""

import contextlib
import math
import time
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emgchair.chair_choices import read_choices
from emgchair.page.client import STALE_S, ChairClient
from emgchair.page.profile_folder import ProfileFolder
from emgchair.profile_names import rider_of

#: An order to arm that was given on an older picture than this has been held up on its way.
_LATE_ORDER_S = 1.5
_SNAPSHOTS_KEPT = 1000


@dataclass(eq=False)
class Viewer:
    """One browser."""

    #: What it shows, once it has said.
    screen: str | None = None
    #: When its last snapshot was made. The next one has the meters' peaks since then.
    told_s: float = field(default_factory=time.monotonic)


class Desk:
    def __init__(
        self, client: ChairClient, shelf: ProfileFolder, first_profile: str, playing: Path | None
    ) -> None:
        self.client, self.shelf, self.playing = client, shelf, playing
        self.choices = read_choices(shelf.folder)
        self.viewers: set[Viewer] = set()
        #: The newest samples, and when they came.
        self.heard: tuple[Block, float] | None = None
        #: When Stop was last pressed, and when each recent snapshot was made.
        self.stopped_s = -math.inf
        self.shown_s: deque[float] = deque(maxlen=_SNAPSHOTS_KEPT)
        #: The synthetic person's face is the pilot's, if there is a pilot.
        self.piloted = True
        self._first_profile, self._refusal = first_profile, ""
        self._parsed: tuple[str, Profile | None] = "", None

    @property
    def montage(self) -> tuple[float, tuple[str, ...]] | None:
        """The rate and the channels, or None while no samples arrive."""
        if self.heard is None or time.monotonic() - self.heard[1] > STALE_S:
            return None
        return self.heard[0].rate_hz, self.heard[0].channels

    @property
    def armed(self) -> bool:
        return bool((state := self.client.latest("hmi/state")) and state.armed)

    @property
    def profile(self) -> Profile | None:
        """The profile that the chair says it uses, unless that is of an access method."""
        if (text := self.client.profile_json) != self._parsed[0]:
            self._parsed = text, None
            with contextlib.suppress(UserError):
                self._parsed = text, Profile.from_json(text)
        return self._parsed[1]

    @property
    def profile_name(self) -> str:
        return Path(self.client.profile_path or self._first_profile).stem

    async def use_profile(self, path: Path) -> None:
        """Hand a profile to the classifier, which disarms the chair."""
        profile = load_profile(path)
        if montage := self.montage:
            profile.check_montage(*montage)
        await self.client.set_on("classifier", profile=str(path))
        self.client.profile_path = str(path)

    async def replace_profile(self, profile: Profile) -> None:
        """Save a successor to the profile in use, beside it, and use that."""
        await self.use_profile(self.shelf.add(profile.to_json(), rider_of(self.profile_name)))

    async def dismiss_pilot(self) -> None:
        if self.piloted and self.client.has("pilot"):
            await self.client.set_on("pilot", enabled=False)
            self.piloted = False
            self.client.bring_to_rest("the chair is changing hands")

    def hold(self, why: str, refusal: str) -> None:
        """Keep the chair stopped until `release`. What must wait is told the `refusal`."""
        self.client.hold, self._refusal = why, refusal

    def release(self) -> None:
        self.client.hold = ""

    def refuse_if_held(self) -> None:
        if self.client.hold:
            raise UserError(self._refusal)

    def refuse_if_late(self, seen_s: object) -> None:
        """`seen_s` is the `now_s` of the snapshot that the browser showed."""
        oldest_s = max(self.stopped_s, time.monotonic() - _LATE_ORDER_S)
        if isinstance(seen_s, float) and seen_s < oldest_s:
            raise UserError("that press was overtaken, or held up on its way; press it again")
        if seen_s not in self.shown_s:
            raise UserError("that order does not say what the page showed; reload the page")
