"""Turns `emg/raw` into the Cyberlink-style channels."""

from emg_common.ros.codec import Origin
from emg_common.ros.node import Parameters, SuiteNode
from emg_common.ros.process import Process, run_nodes
from emg_driver.blocks import Block
from emg_driver.front_end import FRAME_RATE_HZ, FrontEnd
from emg_driver.quality_report import QualityReport
from emg_interfaces.msg import Conditioned, Samples


class FrontEndNode(SuiteNode):
    def __init__(self, process: Process, parameters: Parameters = None) -> None:
        super().__init__("front_end", process, parameters)
        self._front_end: FrontEnd | None = None
        self._quality = QualityReport(self)
        self._conditioned = self.link(Conditioned, "emg/conditioned")
        self._bands = [self.link(Samples, topic) for topic in ("emg/envelope", "eog", "eeg")]
        self.listen(Samples, "emg/raw", Block, self._on_block)

    def _on_block(self, block: Block, origin: Origin) -> None:
        stage = self._front_end
        if stage is None or (stage.rate_hz, stage.channels) != (block.rate_hz, block.channels):
            stage = self._front_end = FrontEnd(block.rate_hz, block.channels)
        frames = stage.push(block)
        if not len(frames):
            return
        origin = Origin(origin.stamp_ns, origin.live, source_rate_hz=block.rate_hz)
        self._conditioned.send(frames, origin)
        for link, band in zip(self._bands, (frames.envelope, frames.eog, frames.eeg), strict=True):
            link.send(Block(FRAME_RATE_HZ, frames.channels, frames.first_index, band), origin)
        self._quality.update(frames.channels, frames.quality.max(axis=0).tolist())


def main() -> int:
    return run_nodes(FrontEndNode)
