from types import SimpleNamespace

import pytest

from wheelchair_hmi.ros import chain_watch

TOPICS = ("emg/raw", "emg/conditioned", "emg/features", "emg/pattern", "hmi/intent")


@pytest.fixture
def chain(monkeypatch):
    clock, hearers = SimpleNamespace(s=0.0), {}
    monkeypatch.setattr(chain_watch, "time", SimpleNamespace(monotonic=lambda: clock.s))
    listener = SimpleNamespace(notice=lambda _type, topic, hear: hearers.update({topic: hear}))
    watch = chain_watch.ChainWatch(listener)

    def talk(stages, steps):
        for _ in range(steps):
            clock.s += 0.04
            for topic in TOPICS[:stages]:
                hearers[topic]()
        return watch.culprit()

    return talk


def test_a_sound_chain_blames_no_node(chain):
    assert chain(5, 10) is None


def test_a_stage_that_is_behind_for_a_moment_does_not_take_the_blame_for_a_dead_one(chain):
    chain(5, 10)
    assert "classifier" in chain(3, 10).detail
    assert "classifier" in chain(1, 4).detail
