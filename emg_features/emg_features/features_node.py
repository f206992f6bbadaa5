"""Publishes triggers and steady features, with the settings of the profile on `emg/profile`."""

import json

from emg_common.errors import UserError
from emg_common.ros.codec import Origin
from emg_common.ros.events import ProfileText, TriggerEvent
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.process import Process, run_nodes
from emg_common.stored import convert
from emg_driver.front_end import Conditioned
from emg_driver.quality_report import QualityReport
from emg_features.extractor import Extractor
from emg_features.settings import FeatureSettings
from emg_features.triggers import Trigger
from emg_features.units import UnitsWatch
from emg_interfaces import msg


class FeaturesNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("features", process, parameters)
        self._stage: tuple[str, Extractor] | None = None
        self._mask = 0
        self._quality = QualityReport(self)
        self._features = self.link(msg.Features, "emg/features")
        self._triggers = self.link(msg.Trigger, "emg/trigger")
        self.listen(msg.Profile, "emg/profile", ProfileText, self._on_profile, latched=True)
        self.listen(msg.Conditioned, "emg/conditioned", Conditioned, self._on_frames)

    def _on_profile(self, profile: ProfileText, origin: Origin) -> None:
        settings = convert(json.loads(profile.json)["features"], FeatureSettings).checked()
        self._stage = origin.profile_id, Extractor(settings)
        self._units = UnitsWatch(settings)

    def _on_frames(self, frames: Conditioned, origin: Origin) -> None:
        if self._stage is None:
            return
        profile_id, extractor = self._stage
        try:
            features = extractor.push(frames)
        except UserError as error:
            self.report_fault("montage", str(error))
            return
        if problem := self._units.push(frames):
            self.get_logger().warning(problem)
        if not len(features):
            return
        origin = Origin(origin.stamp_ns, origin.live, profile_id, origin.source_rate_hz)
        self._features.send(features, origin)
        for t_s, mask in zip(features.t_s.tolist(), features.triggers.tolist(), strict=True):
            for trigger in Trigger(mask & ~self._mask):
                self._triggers.send(TriggerEvent(t_s, str(trigger.name)), origin)
            self._mask = mask
        self._quality.update(features.channels, features.quality.max(axis=0).tolist())


def main() -> int:
    return run_nodes(FeaturesNode)
