"""Finding a laser's mounting in tf."""

import math

import pytest

from wheelchair_hmi.surroundings.frame_tree import FrameTree, TiltedError


def test_tf_gives_the_mounting_through_any_chain_of_frames():
    tree, half = FrameTree(), math.sqrt(0.5)
    tree.add("footprint", "base_link", (-0.1, 0, 0.2), (0, 0, 0, 1))
    tree.add("/footprint", "bracket", (0.3, 0, 0.5), (0, 0, half, half))
    assert tree.mount("base_link", "laser") is None
    tree.add("bracket", "laser", (0.1, 0, 0), (2, 0, 0, 0))
    assert tree.mount("base_link", "/laser") == pytest.approx((0.4, 0.1, math.pi / 2, True))
    assert ("laser" in tree, "footprint" in tree) == (True, False)
    assert tree.mount("base_link", "base_link") is None
    tree.add("bracket", "laser", (0, 0, 0), (0, 0.2, 0, 1))
    with pytest.raises(TiltedError):
        tree.mount("base_link", "laser")


def test_transforms_that_mean_nothing_give_no_mounting():
    tree = FrameTree()
    tree.add("base_link", "laser", (math.nan, 0, 0), (0, 0, 0, 1))
    tree.add("base_link", "laser", (0, 0, 0), (0, 0, 0, 0))
    assert tree.mount("base_link", "laser") is None
    tree.add("a", "laser", (0, 0, 0), (0, 0, 0, 1))
    tree.add("laser", "a", (0, 0, 0), (0, 0, 0, 1))
    assert tree.mount("base_link", "laser") is None
