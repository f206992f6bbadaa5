"""Laser: what it sees, and learning its mask."""

from typing import TypedDict

from emgchair.page.desk import Viewer
from emgchair.page.screen import Screen, order


class Surroundings(TypedDict):
    """From `emg_interfaces/Surroundings`."""

    #: By their kind: around, own or inside.
    points_m: dict[str, list[float]]
    #: To the front, to the rear, and across.
    outline_m: tuple[float, float, float]
    scan_pose: list[float]
    upside_down: bool
    mounted_by: str
    assist: bool
    notes: list[str]


class Part(TypedDict):
    laser: Surroundings | None


class Laser(Screen):
    def snapshot(self, viewer: Viewer) -> Part:
        if not (seen := self.client.latest("hmi/surroundings")):
            return Part(laser=None)
        points_m = {"around": seen.around_m, "own": seen.own_m, "inside": seen.inside_m}
        laser = Surroundings(
            points_m={kind: [round(x, 3) for x in each] for kind, each in points_m.items()},
            outline_m=(seen.front_m, seen.rear_m, seen.width_m),
            scan_pose=seen.scan_pose.tolist(),
            upside_down=seen.upside_down,
            mounted_by=seen.mounted_by,
            assist=seen.assist,
            notes=seen.notes,
        )
        return Part(laser=laser)

    @order
    async def learn_mask(self) -> dict[str, str]:
        return {"message": await self.client.trigger("learn_mask")}
