"""Publishes a source's samples on `emg/raw`."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import String

from emg_common.errors import UserError
from emg_common.ros.codec import Origin
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.parameters import declare_settings
from emg_common.ros.process import Process, run_nodes
from emg_common.ros.roll_call import RollCall
from emg_common.settings import Checked, setting
from emg_driver.blocks import Block
from emg_driver.link_report import LinkReport
from emg_driver.recordings import ReadOptions
from emg_driver.sources import Source, open_source
from emg_driver.sources.own_headband import open_own_source
from emg_driver.sources.paced import SyntheticSource
from emg_interfaces.msg import Samples

_READ_TIMEOUT_S = 0.1
_ON_TIME_S = 0.2


@dataclass(frozen=True)
class Settings(Checked):
    source: str = setting("synthetic", "As `--source`: synthetic, a recording or a device")
    rate_hz: float = setting(0.0, "The sample rate, where the source does not say", (0, 1e6))
    channels: tuple[str, ...] = setting((), "The channels to use; all if empty")
    former_channels: tuple[str, ...] = setting((), "Those of a profile from release 0.1.0")
    wait_for: tuple[str, ...] = setting((), "Nodes that must be up before the first sample is sent")
    wait_for_base: bool = setting(False, "Also wait for the base's first odom")
    real_base: bool = setting(False, "It drives a real chair, so keep to one headband")


class SourceNode(SuiteNode):
    def __init__(
        self,
        process: Process,
        parameters: Parameters = None,
        source: Source | None = None,
        ready: Callable[[], bool] = lambda: True,
    ) -> None:
        """Open the source that the parameters name, unless given one. Play it once `ready`."""
        super().__init__("source", process, parameters)
        self._source: Source | None = None
        settings = declare_settings(self, Settings)
        options = ReadOptions(rate_hz=settings.rate_hz or None, channels=settings.channels or None)
        options = replace(options, former_channels=settings.former_channels)
        opener = open_own_source if settings.real_base else open_source
        self._source = source or opener(settings.source, options)
        self._ready = ready
        self._others = RollCall(self, settings.wait_for, settings.wait_for_base)
        self._raw = self.link(Samples, "emg/raw")
        self._link, self._has_been_on_time = LinkReport(self), False
        if isinstance(self._source, SyntheticSource):
            self.create_subscription(String, "synthetic/face", self._on_face, 10)

    def start(self) -> None:
        self.process.start_thread(self._play, "source reader")

    def close(self) -> None:
        if self._source:
            self._source.close()

    def _play(self) -> None:
        source, process = self._source, self.process
        assert source is not None
        while process.running and not (
            self._others.complete() and self._raw.heard and self._ready()
        ):
            if source.live:
                source.read(_READ_TIMEOUT_S)  # dropped, or it would come later as a backlog
            else:
                time.sleep(0.02)
        while source.live and process.running and source.read(0) is not None:
            pass  # what queued up since it was opened
        first_index = None
        while process.running:
            try:
                block = source.read(_READ_TIMEOUT_S)
            except EOFError:
                process.end("source_ended", "the source has ended")
                return
            if block is not None:
                # Counted from the first sample sent, so that a bag decodes on the same grid.
                first_index = block.first_index if first_index is None else first_index
                block = replace(block, first_index=block.first_index - first_index)
                self._send(block, source)
            for notice in source.notices():
                self.get_logger().warning(notice)
                self.diagnose(self.status("device", DiagnosticStatus.WARN, notice))

    def _send(self, block: Block, source: Source) -> None:
        if source.unfit_to_drive:
            self.report_fault("unknown_headband", source.unfit_to_drive)
        late_s = source.late_s
        # The supervisor judges by how stamps age, so it cannot see a stream that began late.
        self._has_been_on_time |= late_s < _ON_TIME_S
        if not self._has_been_on_time:
            detail = "the headband's signal has been late from the start; restart what sends it"
            self.report_fault("signal_late", detail)
        self._raw.send(block, Origin(self.now_ns() - round(late_s * 1e9), source.live))
        self._link.update(block, late_s)

    def _on_face(self, message: String) -> None:
        assert isinstance(self._source, SyntheticSource)
        try:
            self._source.act(message.data)
        except UserError as error:
            self.get_logger().warning(str(error))


def main() -> int:
    return run_nodes(SourceNode)
