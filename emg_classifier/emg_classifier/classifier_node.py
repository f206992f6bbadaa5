"""Publishes NR, EC or RJM. It owns the profile, and hands it to the other stages."""

import hashlib
from dataclasses import dataclass

from std_msgs.msg import String

from emg_classifier.classifier import Classifier
from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emg_common.ros.codec import Origin
from emg_common.ros.events import ProfileText
from emg_common.ros.node import LATCHED, Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.settings import Checked, setting
from emg_features.extractor import Features
from emg_interfaces import msg


@dataclass(frozen=True)
class Settings(Checked):
    profile: str = setting("", "The profile's path, or demo. Changing it disarms the chair")


class ClassifierNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("classifier", process, parameters)
        self._stage: tuple[str, Profile, Classifier] | None = None
        self._checked: tuple[str, float] | None = None
        self._patterns = self.link(msg.Patterns, "emg/pattern")
        self._profile = self.link(msg.Profile, "emg/profile", latched=True)
        self._path = self.create_publisher(String, "emg/profile_path", LATCHED)
        settings = declare_settings(self, Settings, self._on_settings)
        self._first_path = settings.profile
        self._first = load_profile(settings.profile) if settings.profile else None
        self.listen(msg.Features, "emg/features", Features, self._on_features)

    def connect(self) -> None:
        super().connect()
        if self._first:
            self._use(self._first, self._first_path)

    def _on_settings(self, settings: Settings) -> None:
        self._use(load_profile(settings.profile), settings.profile)

    def _use(self, profile: Profile, path: str) -> None:
        self._path.publish(String(data=path))
        text = profile.to_json()
        profile_id = hashlib.sha256(text.encode()).hexdigest()[:12]
        self._stage = profile_id, profile, Classifier(profile)
        self._profile.send(ProfileText(text), Origin(self.now_ns(), profile_id=profile_id))

    def _on_features(self, features: Features, origin: Origin) -> None:
        if self._stage is None:
            return
        profile_id, profile, classifier = self._stage
        if origin.profile_id != profile_id:
            return
        if self._checked != (profile_id, origin.source_rate_hz):
            try:
                profile.check_montage(origin.source_rate_hz, features.channels)
            except UserError as error:
                self.report_fault("montage", str(error))
                return
            self._checked = profile_id, origin.source_rate_hz
        self._patterns.send(classifier.push(features), origin)


def main() -> int:
    return run_nodes(ClassifierNode)
