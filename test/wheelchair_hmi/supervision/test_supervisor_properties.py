from itertools import pairwise

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from testbed.supervisor_rig import ALL, NO_BROW, OPEN, Rig
from testbed.supervisor_troubles import FAULTS, PASSING
from wheelchair_hmi.motion.ramp import Ramp
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import TICK_S
from wheelchair_hmi.surroundings.lookout import Sight
from wheelchair_hmi.surroundings.track import Odometry

SLACK = 1e-6
signals = st.sampled_from(["good"] * 4 + ["doubtful"])


class Rides(RuleBasedStateMachine):
    @initialize(
        available=st.sampled_from([ALL, ALL, NO_BROW]), armed=st.booleans(), helped=st.booleans()
    )
    def sit_down(self, available, armed, helped):
        self.rig, self.checked, self.asked = (
            Rig(available, scan_pose=(0, 0, 0) * helped, level_floor=True),
            1,
            set(),
        )
        self.helped = helped
        if armed:
            self.rig.arm()

    @rule(command=st.sampled_from(["SU", "SU", "SD", "TL", "TR"]), s=st.floats(0, 2), q=signals)
    def gesture(self, command, s, q):
        self.rig.hold(command, s, signal=q)

    @rule(held=st.sampled_from(["SU", "TL", "TR"]), seconds=st.floats(0, 1))
    def a_hold_whose_beginning_was_never_heard(self, held, seconds):
        self.rig.wait(seconds, held=held, neutral=False)

    @rule(seconds=st.floats(0, 2.5), signal=signals)
    def rest(self, seconds, signal):
        self.rig.wait(seconds, signal=signal)

    @rule()
    def attendant_arms_and_rider_sets_off(self):
        self.rig.wait(0.6)
        self.rig.arm()
        self.rig.hold("SU", 0.8)

    @rule(run=st.sampled_from([("TL", "TR", "TL"), ("TR", "TL", "TR"), ("TR",) * 3]))
    def sequence(self, run):
        self.rig.sequence(*run)

    @rule(point=st.none() | st.tuples(st.floats(-2, 2), st.floats(-1, 1)))
    def obstacle(self, point):
        self.rig.points = OPEN if point is None else np.array([point])

    @rule(range_m=st.floats(0, 3))
    def a_further_sensor_speaks(self, range_m):
        self.rig.core.on_sight(
            Sight("floor", "floor", self.rig.now_s, 1e9, points=np.array([range_m + 0j])),
            self.rig.now_s,
        )

    @rule(velocity=st.tuples(st.floats(), st.floats()), seconds=st.floats(0, 1))
    def a_source_that_was_handed_nothing_asks(self, velocity, seconds):
        for _ in range(round(seconds / TICK_S)):
            self.rig.core.on_request("trip", velocity, self.rig.now_s)
            self.rig.step()

    @rule(velocity=st.tuples(st.floats(-2, 2), st.floats(-2, 2)), seconds=st.floats(0, 2))
    def another_source_drives_and_falls_silent(self, velocity, seconds):
        self.every_tick_is_within_the_limits()
        if self.rig.core.hand_over("trip", self.rig.now_s):
            self.asked |= {"SU", "TL", "TR"}
        self.a_source_that_was_handed_nothing_asks(velocity, seconds)
        self.rig.wait(1.4)
        assert self.rig.velocity == (0, 0)
        self.every_tick_is_within_the_limits()
        self.asked.clear()

    @rule(pose=st.tuples(*[st.floats(-50, 50)] * 3))
    def odometry_jumps(self, pose):
        self.rig.core.on_odometry(Odometry(*pose, *self.rig.velocity), self.rig.now_s)

    @rule(signal=signals, held=st.sampled_from(["", "SU", "TL"]))
    def the_riders_stop_wins(self, signal, held):
        self.rig.step(command="ST", signal=signal, held=held)
        assert self.rig.velocity == (0, 0)

    @rule(name=st.sampled_from(sorted(FAULTS)))
    def a_fault_wins(self, name):
        FAULTS[name][1](self.rig)
        self.rig.tick()
        assert (self.rig.state.armed, self.rig.velocity) == (False, (0, 0))

    @rule(name=st.sampled_from(sorted(PASSING)))
    def passing_trouble_stops_it(self, name):
        PASSING[name][1](self.rig)
        self.rig.tick()
        assert self.rig.velocity == (0, 0)
        assert self.rig.state.paused == self.rig.state.armed

    @invariant()
    def every_tick_is_within_the_limits(self):
        states, limits = self.rig.states, self.rig.settings
        for before, state in pairwise(states[self.checked - 1 :]):
            stopped = (state.linear_mps, state.angular_radps) == (0, 0)
            assert state.mode == "armed" or stopped
            assert (state.mode == "armed") == (state.armed and not state.paused)
            assert not (state.armed and (state.computer or state.menu))
            assert -limits.reverse_speed_mps <= state.linear_mps <= limits.max_speed_mps
            assert abs(state.angular_radps) <= limits.spot_turn_radps
            gain_mps2 = (abs(state.linear_mps) - abs(before.linear_mps)) / TICK_S
            gain_radps2 = (abs(state.angular_radps) - abs(before.angular_radps)) / TICK_S
            assert gain_mps2 <= limits.accel_mps2 + SLACK
            assert gain_radps2 <= limits.turn_accel_radps2 + SLACK
            assert stopped or -gain_mps2 <= limits.decel_mps2 + SLACK
            assert stopped or -gain_radps2 <= limits.turn_decel_radps2 + SLACK
            self.it_moves_only_as_it_was_asked(state, self.rig.steps.get(id(state)))
        self.checked = len(states)

    def it_moves_only_as_it_was_asked(self, state, intent):
        """Each way of moving needs its own command, given since the last arming, pause or stop."""
        if intent and intent.signal == "good":
            self.asked.add(intent.command)
        if not state.armed or state.paused or (intent and intent.command == "ST"):
            self.asked.clear()
        assert state.linear_mps == 0 or "SU" in self.asked
        bent = self.helped and state.linear_mps > 0
        assert state.angular_radps <= 0 or "TL" in self.asked or bent
        assert state.angular_radps >= 0 or "TR" in self.asked or bent


class LockedRides(Rides):
    """All the same things happen to a chair that is locked and unlocked at any moment."""

    locked = False

    @rule(locked=st.sampled_from([True, True, False]))
    def the_carer_turns_the_key(self, locked):
        self.a_locked_chair_never_moves()
        self.locked, self.locked_at = locked, len(self.rig.states)
        self.rig.lock(locked)
        self.rig.tick()

    @invariant()
    def a_locked_chair_never_moves(self):
        if self.locked:
            assert not self.rig.moved_since(self.locked_at)
            assert not any(state.armed for state in self.rig.states[self.locked_at :])


TestLockedRides = LockedRides.TestCase
TestLockedRides.settings = settings(max_examples=30, stateful_step_count=20)
TestRides = Rides.TestCase
TestRides.settings = settings(max_examples=40, stateful_step_count=25)


@settings(max_examples=60)
@example([(-0.125, 1), (0.5, 6), (0.0, 10), (0.5, 1)])  # sets off again just as it comes to rest
@given(st.lists(st.tuples(st.floats(-0.2, 0.6), st.integers(1, 40)), min_size=1, max_size=8))
def test_the_ramp_keeps_its_jerk_limit_and_lands_on_the_target(plan):
    limits = Settings()
    ramp = Ramp(limits)
    targets = [target for target, ticks in plan for _ in range(ticks)] + [plan[-1][0]] * 120
    speeds = np.array([0, 0, *(ramp.step(target, 0, TICK_S)[0] for target in targets)])
    assert abs(np.diff(speeds, 2)).max() / TICK_S**2 <= limits.jerk_mps3 + SLACK
    assert speeds[-1] == targets[-1]


def test_braking_never_swings_the_chair_into_the_other_direction():
    ramp = Ramp(Settings())
    for _ in range(50):
        ramp.step(0.6, 0, 0.04)
    while ramp.step(0, 0, 0.04)[0] > 0:
        pass
    assert [ramp.step(0, 0, 0.001)[0] for _ in range(5)] == [0] * 5  # a tick that comes early


def test_a_long_step_does_not_overshoot_the_top_speed():
    ramp = Ramp(Settings())
    assert max(ramp.step(0.6, 0, dt_s)[0] for dt_s in [0.001, 0.1, 0.04] * 20) == 0.6
