import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.errors import BadInput
from edge.shared_control import Advice, SharedControl, SharedControlSettings
from edge.shared_control.echoes import EchoMemory
from edge.shared_control.reckoning import Reckoning
from fpga_bridge import ControllerState, Telemetry
from sim.courses import load_course
from sim.world import ChairBuild, Person, Pose, RangerBuild, Room
from sim.world.geometry import octagon, outline
from tests.support.bench import Joystick

DOOR = load_course("door").room  # In the wall x = 5, centred on y = 2.4.
WALL_ON_THE_LEFT = Room(((-5, 0.5, 20, 0.5),))
DEAD_END = Room(((0, 0.6, 3, 0.6), (3, 0.6, 3, -0.6), (3, -0.6, 0, -0.6)))
RANGE = st.none() | st.floats(0.02, 3)


def advise(ranges_m, **settings):
    shared = SharedControl(SharedControlSettings(**settings))
    telemetry = Telemetry(ControllerState.ARMED, ranges_m=ranges_m)
    return [shared.step(telemetry, 0.02 * step) for step in range(40)][-1]


def before_the_door(off_m, aslant_deg=0, **options):
    heading = math.radians(aslant_deg)
    pose = Pose(5 - 1.5 * math.cos(heading), 2.4 + off_m - 1.5 * math.sin(heading), heading)
    return Joystick(DOOR, pose, **options)


def parked_in_the_door(assisted=True):
    """The jambs are beside the seat, where no ranger faces."""
    joystick = before_the_door(0)
    joystick.order("go", 1.6)
    if not assisted:
        joystick.shared = SharedControl(SharedControlSettings(enabled=False))
        joystick.wait(0.1)
    assert joystick.chair.pose.x_m == pytest.approx(5, abs=0.15)
    assert min(joystick.chair.sensors().ranges_m) > 1
    return joystick


def test_on_open_floor_only_the_floor_behind_is_unseen():
    assert advise((3.0, 3.0, 3.0)) == Advice(unseen_back=True)


def test_switched_off_it_gives_no_advice_even_at_a_wall():
    assert advise((0.1, 0.1, 0.1), enabled=False) == Advice()


@pytest.mark.parametrize(("off_m", "aslant_deg"), [(0, 0), (0.1, 5), (-0.1, -6), (-0.2, 11)])
def test_a_chair_that_cannot_steer_halts_before_a_door_and_can_leave_it(off_m, aslant_deg):
    joystick = before_the_door(off_m, aslant_deg, switched=True)
    for _ in range(3):
        joystick.order("go")
    assert joystick.advice.halt
    assert joystick.chair.closest_m > 0.05
    assert (joystick.advice.refuse_back, joystick.advice.back_steer_radps) == (False, 0)


def test_a_chair_that_cannot_steer_drives_straight_down_a_corridor():
    corridor = Room(((-2, 0.6, 9, 0.6), (-2, -0.6, 9, -0.6)))
    joystick = Joystick(corridor, Pose(0, 0, 0), switched=True)
    joystick.order("go")
    assert joystick.chair.pose == pytest.approx((3, 0, 0), abs=0.1)
    assert (joystick.advice.speed_scale, joystick.advice.steer_radps) == (1, 0)


def test_armed_in_a_narrow_hall_a_chair_that_cannot_turn_slowly_may_only_back_out():
    hall = Room(((-2, 0.55, 9, 0.55), (-2, -0.55, 9, -0.55)))
    advice = Joystick(hall, Pose(0, 0, 0), switched=True).advice
    assert (advice.refuse_left, advice.refuse_right, advice.refuse_back) == (True, True, False)


def test_a_chair_that_cannot_steer_still_turns_away_from_a_wall_ahead():
    joystick = Joystick(Room(((2, -3, 2, 3),)), Pose(0, 0, 0), switched=True)
    joystick.order("go")
    assert joystick.advice.halt
    joystick.order("left")
    assert joystick.chair.pose.heading_rad > 0.3
    assert not joystick.chair.collisions


def test_the_nearer_the_obstacle_the_slower_the_chair():
    far, near, nearer = (advise((3.0, range_m, 3.0)) for range_m in (0.7, 0.55, 0.4))
    assert 1 > far.speed_scale > near.speed_scale > nearer.speed_scale > 0
    assert not nearer.halt
    assert advise((3.0, 0.3, 3.0)).halt


def test_it_steers_away_from_the_nearer_side():
    assert advise((0.4, 3.0, 3.0)).steer_radps == -advise((3.0, 3.0, 0.4)).steer_radps < 0


def test_one_lost_echo_does_not_release_a_halt():
    shared = SharedControl(SharedControlSettings())
    centres_m = [0.3] * 8 + [3.0] * 4 + [0.3] * 8
    telemetry = [Telemetry(ControllerState.ARMED, ranges_m=(3.0, r, 3.0)) for r in centres_m]
    assert all(shared.step(report, 0.02 * step).halt for step, report in enumerate(telemetry))


@given(st.lists(st.tuples(st.tuples(RANGE, RANGE, RANGE), st.floats(-1, 1), st.floats(-9, 9))))
def test_whatever_the_telemetry_advice_only_slows_and_steers_gently(history):
    shared, now_s = SharedControl(SharedControlSettings()), 0.0
    for ranges_m, rate, step_s in history:
        now_s += step_s
        telemetry = Telemetry(speed_mps=rate * 0.8, turn_radps=rate, ranges_m=ranges_m)
        advice = shared.step(telemetry, now_s)
        assert 0 <= advice.speed_scale <= 1
        assert abs(advice.steer_radps) <= 0.3
        assert abs(advice.back_steer_radps) <= 0.15


def test_it_never_starts_motion_however_much_it_would_steer():
    joystick = Joystick(WALL_ON_THE_LEFT, Pose())
    joystick.wait(5)
    assert joystick.advice.steer_radps < -0.1
    assert joystick.chair.pose == Pose()


def test_it_steers_off_a_wall_that_the_chair_would_scrape():
    alone, helped = (
        Joystick(WALL_ON_THE_LEFT, Pose(0, 0, math.radians(3)), assisted=on) for on in (False, True)
    )
    alone.order("go")
    helped.order("go")
    assert alone.chair.distance_m < 2.8 < helped.chair.distance_m
    assert helped.chair.closest_m > 0.08


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("wall_m", [0.4, 0.5, 0.7])
def test_a_go_beside_a_wall_does_not_drift_towards_the_side_with_no_echo(side, wall_m):
    joystick = Joystick(Room(((-5, side * wall_m, 20, side * wall_m),)), Pose())
    joystick.order("go")
    assert joystick.chair.distance_m > 2.8
    assert max(abs(pose.y_m) for pose in joystick.track) < 0.17
    assert abs(math.degrees(joystick.chair.pose.heading_rad)) < 3


def test_a_go_aimed_at_a_wall_ends_there_and_is_not_led_along_it():
    aim_rad = math.radians(20)
    joystick = Joystick(WALL_ON_THE_LEFT, Pose(0, -0.5, aim_rad))
    joystick.order("go")
    x_m, y_m, _ = joystick.chair.pose
    assert abs((y_m + 0.5) * math.cos(aim_rad) - x_m * math.sin(aim_rad)) < 0.2
    assert (joystick.chair.distance_m < 2.5, joystick.chair.collisions) == (True, 0)


def test_past_an_obstacle_the_chair_returns_to_the_riders_line():
    joystick = Joystick(Room(tuple(outline(octagon((1.3, 0.65), 0.2)))), Pose())
    joystick.order("go", 5)
    assert min(pose.y_m for pose in joystick.track) < -0.05
    assert joystick.chair.pose[1:] == pytest.approx((0, 0), abs=0.03)


def test_it_halts_at_a_wall_with_room_left_to_turn_round():
    joystick = Joystick(Room(((2, -3, 2, 3),)), Pose())
    for order in ["go"] + ["left"] * 6:
        joystick.order(order)
    assert joystick.chair.pose.x_m > 1
    assert math.degrees(joystick.chair.pose.heading_rad) == pytest.approx(180, abs=15)
    assert joystick.chair.collisions == 0


@pytest.mark.parametrize(("off_m", "aslant_deg"), [(-0.25, 0), (0.2, 0), (-0.1, 8), (0.1, 15)])
def test_it_takes_a_badly_aimed_chair_through_an_813_mm_door(off_m, aslant_deg):
    alone, helped = (before_the_door(off_m, aslant_deg, assisted=on) for on in (False, True))
    alone.order("go")
    helped.order("go")
    assert alone.chair.pose.x_m < 5 < 5.6 < helped.chair.pose.x_m
    assert helped.chair.collisions == 0


@pytest.mark.parametrize("side", ["left", "right"])
def test_it_refuses_a_turn_into_jambs_that_are_out_of_sight_however_long_ago(side):
    alone, helped = parked_in_the_door(assisted=False), parked_in_the_door()
    helped.wait(40)
    pose = helped.chair.pose
    alone.order(side)
    helped.order(side)
    assert alone.chair.collisions == 1
    assert (helped.chair.collisions, helped.chair.pose) == (0, pose)


@pytest.mark.parametrize("side", ["left", "right"])
def test_after_16_s_disarmed_in_a_doorway_a_turn_is_still_refused_and_forward_is_not(side):
    joystick = parked_in_the_door()
    joystick.disarm(16)
    joystick.order(side)
    assert (joystick.chair.collisions, joystick.chair.pose.heading_rad) == pytest.approx(
        (0, 0), abs=0.1
    )
    joystick.order("go", 1.5)
    assert joystick.chair.pose.x_m > 6


@pytest.mark.parametrize("dead", [{0}, {1}, {2}, {0, 1, 2}])
def test_a_turn_with_dead_rangers_does_not_hit_the_wall(dead):
    alone, helped = (Joystick(WALL_ON_THE_LEFT, Pose(), assisted=on) for on in (False, True))
    for joystick in (alone, helped):
        joystick.chair.dead_rangers = dead
        joystick.wait(1)
        joystick.shared = SharedControl(SharedControlSettings(enabled=joystick is helped))
        joystick.wait(1)
        joystick.order("left")
    assert (alone.chair.collisions, helped.chair.collisions) == (1, 0)


def test_floor_is_unseen_until_driven_over_and_again_once_the_chair_may_have_been_pushed():
    def unseen():
        advice = joystick.advice
        return {advice.unseen_left, advice.unseen_right, advice.unseen_back}

    joystick = Joystick(DOOR, Pose(1, 2.4, 0))
    assert unseen() == {True}
    joystick.order("go", 2)
    joystick.disarm(5)
    assert unseen() == {False}
    joystick.disarm(16)
    assert unseen() == {True}


def test_floor_that_was_seen_minutes_ago_is_unseen():
    joystick = Joystick(DOOR, Pose(1, 2.4, 0))
    joystick.order("go", 2)
    joystick.wait(125)
    assert joystick.advice.unseen_left


@pytest.mark.parametrize(("off_m", "aslant_deg"), [(0.1, 5), (-0.1, 5), (0, -5)])
@pytest.mark.parametrize("drove_in", [False, True])
def test_the_chair_backs_out_of_a_dead_end_1200_mm_wide(off_m, aslant_deg, drove_in):
    joystick = Joystick(DEAD_END, Pose(-1 if drove_in else 2, off_m, math.radians(aslant_deg)))
    for order in ["go"] * 2 * drove_in + ["back"] * 10:
        joystick.order(order)
    assert max(pose.x_m for pose in joystick.track) > 1.9
    assert (joystick.chair.pose.x_m < -0.6, joystick.chair.collisions) == (True, 0)


def test_back_retraces_a_curve_that_shared_control_drove():
    joystick = before_the_door(0.25)
    joystick.order("go", 1.8)
    way_in = joystick.track[:]
    for _ in range(5):
        joystick.order("back")
    place = joystick.chair.pose[:2]
    assert place[0] < 4
    assert min(math.dist(place, pose[:2]) for pose in way_in) < 0.05
    assert joystick.chair.collisions == 0


def test_with_encoders_a_turn_that_falls_short_is_reckoned_as_it_was():
    reports = [
        Telemetry(turn_radps=0.5, measured_speed_mps=speed_mps, measured_turn_radps=turn_radps)
        for speed_mps, turn_radps in ((None, None), (0.0, 0.4))
    ]
    for report, turned_rad in zip(reports, (0.5, 0.4), strict=True):
        reckoning = Reckoning()
        for _ in range(1000):
            reckoning.step(report, 0.02)
        assert reckoning.heading_rad == pytest.approx(20 * turned_rad, rel=0.02)


def test_back_stops_short_of_a_wall_that_the_chair_has_turned_away_from():
    joystick = Joystick(Room(((2, -3, 2, 3),)), Pose())
    for order in ["go"] + ["left"] * 6 + ["back"] * 3:
        joystick.order(order)
    assert (joystick.advice.refuse_back, joystick.chair.collisions) == (True, 0)


@pytest.mark.parametrize("aside_m", [0.0, 0.1, 0.16, 0.19, 0.22, 0.3])
def test_a_table_leg_is_not_hit_though_it_passes_between_the_cones(aside_m):
    joystick = Joystick(Room(tuple(outline(octagon((1.6, aside_m), 0.015)))), Pose())
    for _ in range(2):
        joystick.order("go")
    assert joystick.chair.collisions == 0


def test_a_person_who_has_gone_no_longer_blocks_the_way():
    joystick = Joystick(Room(people=(Person((2, 1.5), (2, 0), wait_s=4),)), Pose())
    joystick.order("go")
    assert joystick.chair.distance_m < 1.3
    joystick.wait(18)
    joystick.order("go")
    assert joystick.chair.distance_m > 3.5


@pytest.mark.parametrize("seed", range(4))
def test_random_orders_in_a_furnished_flat_hit_nothing(seed):
    flat, chance = load_course("flat"), random.Random(seed)
    build = ChairBuild(wheel_mismatch=0.01, rangers=RangerBuild(dropout=0.04))
    joystick = Joystick(flat.room, flat.start, seed=seed, build=build)
    for _ in range(25):
        joystick.order(chance.choice(["go", "left", "right"]))
    assert joystick.chair.distance_m > 0.5
    assert joystick.chair.collisions == 0


def test_the_memory_stays_bounded_while_echoes_keep_coming():
    memory, chance = EchoMemory(SharedControlSettings()), random.Random(0)
    sizes = []
    for _ in range(1500):
        memory.lay([chance.uniform(0.2, 0.8) for _ in range(3)])
        sizes.append(memory.points.size)
    assert max(sizes[750:]) < 1.1 * max(sizes[:750])


def test_rangers_outside_the_chair_are_refused():
    with pytest.raises(BadInput, match="outside the chair"):
        SharedControlSettings(ranger_ahead_m=0.9)
