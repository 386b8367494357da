"""Each motion of the rider's is bounded, and anything may cut it short."""

import math
from dataclasses import replace

import pytest

from edge.decoder import Turn
from edge.prompts import Offer
from edge.shared_control import Advice
from edge.supervisor import MOTIONS, Order, Situation, State, blocked_orders
from fpga_bridge import Command, Request
from tests.support.supervisor import (
    ARMED,
    MOVING_STATES,
    STAND,
    STEP_S,
    Chair,
)

RATE_RADPS = math.radians(30)


@pytest.mark.parametrize(("turn", "sign"), [(Turn.LEFT, 1), (Turn.RIGHT, -1)])
@pytest.mark.parametrize("by_menu", [False, True])
def test_a_turn_is_one_fixed_angle_whatever_is_imagined_meanwhile(turn, sign, by_menu):
    chair = Chair(State.READY, turn_deg=45)
    asked = {"chosen": Offer(turn.value)} if by_menu else {"turn": turn}
    assert chair.step(**asked, advice=Advice(speed_scale=0.5)) is State.TURNING
    assert (chair.order, chair.reason) == (Order(turn.value), f"Turning {turn.value}.")
    assert chair.command == Command(Request.DRIVE, 0, sign * RATE_RADPS)
    assert chair.lasts_s(turn=turn, chosen=Offer.FORWARD) == 1.5
    assert (chair.state, chair.command, chair.order) == (State.READY, STAND, None)
    assert chair.reason.startswith("Ready")


def test_rounding_never_adds_a_frame_to_a_turn():
    chair = Chair(State.TURNING, now_s=0.1)
    assert chair.lasts_s(after_s=0.1) == pytest.approx(1)


@pytest.mark.parametrize(("share", "lasts_s"), [(1, 6), (0.5, 12), (0, 24), (math.nan, 24)])
def test_every_go_ends_by_itself_within_its_distance(share, lasts_s):
    chair = Chair(State.READY, speed_mps=0.5)
    advice = Advice(speed_scale=share)
    for _ in range(2):
        assert chair.step(after_s=5, chosen=Offer.FORWARD, advice=advice) is State.FORWARD
        assert chair.lasts_s(after_s=0.25, advice=advice, chosen=Offer.FORWARD) == lasts_s
        assert (chair.state, chair.command) == (State.READY, STAND)


@pytest.mark.parametrize(("forward_m", "lasts_s"), [(3, 1), (0.25, 0.5)])
def test_with_an_untested_stop_a_go_is_at_most_half_a_metre(forward_m, lasts_s):
    chair = Chair(State.FORWARD, speed_mps=0.5, forward_m=forward_m)
    assert chair.lasts_s(step_only=True) == lasts_s


@pytest.mark.parametrize(
    ("advice", "speed_mps", "turn_radps"),
    [
        (Advice(), 0.4, 0),
        (Advice(speed_scale=0.5, steer_radps=-0.1), 0.2, -0.1),
        (Advice(speed_scale=9, steer_radps=9), 0.4, math.radians(20)),
        (Advice(speed_scale=0.5, steer_radps=-9), 0.2, -math.radians(20)),
        (Advice(speed_scale=-1, steer_radps=-9), 0, 0),
        (Advice(steer_radps=math.nan), 0.4, 0),
        (Advice(speed_scale=math.nan, steer_radps=math.nan), 0, 0),
    ],
)
def test_shared_control_can_only_slow_and_steer_gently(advice, speed_mps, turn_radps):
    chair = Chair(State.FORWARD)
    chair.step(advice=advice)
    assert chair.command == Command(Request.DRIVE, speed_mps, turn_radps)
    chair.step(advice=advice, stop=True)
    assert chair.command == STAND


@pytest.mark.parametrize(
    ("offer", "advice", "command", "moves_s"),
    [
        (Offer.BACK, Advice(back_steer_radps=0.1), (-0.125, 0.1), 2),
        (Offer.BACK, Advice(back_steer_radps=0.1, unseen_back=True), (-0.0625, 0.05), 4),
        (Offer.LEFT, Advice(unseen_left=True), (0, RATE_RADPS / 2), 2),
        (Offer.RIGHT, Advice(unseen_right=True), (0, -RATE_RADPS / 2), 2),
    ],
)
def test_going_back_or_into_the_unseen_is_announced_and_slow(offer, advice, command, moves_s):
    chair = Chair(State.READY, back_m=0.25, back_mps=0.125)
    assert chair.step(chosen=offer, advice=advice).moving
    assert chair.supervisor.helm.motion.announced
    chair.step(after_s=1 - STEP_S, advice=advice)
    assert chair.command == STAND
    chair.step(advice=advice)
    assert chair.command == Command(Request.DRIVE, *command)
    assert chair.lasts_s(after_s=1 / 256, advice=advice) == moves_s


@pytest.mark.parametrize("state", [State.FORWARD, State.TURNING])
def test_the_chair_creeps_from_the_moment_that_a_stop_is_likely(state):
    chair = Chair(state)
    full = chair.command
    chair.step(stopping=True)
    assert chair.command == Command(Request.DRIVE, full.speed_mps / 8, full.turn_radps / 8)
    chair.step(after_s=0.75 - STEP_S)
    assert chair.command != full
    chair.step()
    assert chair.command == full


@pytest.mark.parametrize(
    ("share", "command"), [(1, (0.05, 0.03125)), (0.5, (0.05, 0.0625)), (0.0625, (0.025, 0.25))]
)
def test_a_creeping_chair_keeps_to_the_arc_that_shared_control_cleared(share, command):
    chair = Chair(State.FORWARD)
    chair.step(stopping=True, advice=Advice(speed_scale=share, steer_radps=0.25))
    assert chair.command == Command(Request.DRIVE, *command)


def test_a_commercial_chair_is_never_sent_a_crawl_that_it_would_take_for_a_pause():
    chair = Chair(State.FORWARD, switched=True)
    chair.step(stopping=True)
    assert chair.command == Command(Request.DRIVE, 0.4)


@pytest.mark.parametrize(
    ("order", "obstacle", "words"),
    [
        (Order.FORWARD, {"telemetry": replace(ARMED, forward_blocked=True)}, "Something is ahead"),
        (Order.FORWARD, {"advice": Advice(halt=True)}, "Something is ahead"),
        (Order.BACK, {"telemetry": replace(ARMED, reverse_blocked=True)}, "no room to go back"),
        (Order.BACK, {"advice": Advice(refuse_back=True)}, "no room to go back"),
        (Order.LEFT, {"advice": Advice(refuse_left=True)}, "no room to turn left"),
        (Order.RIGHT, {"advice": Advice(refuse_right=True)}, "no room to turn right"),
    ],
)
def test_an_obstacle_refuses_and_ends_its_own_motion_and_no_other(order, obstacle, words):
    assert blocked_orders(Situation(0, **{"telemetry": ARMED} | obstacle)) == (order,)
    chair = Chair(State.READY)
    assert chair.step(chosen=Offer(order.value), **obstacle) is State.READY
    assert (chair.order, chair.reason) == (None, chair.refusal)
    assert words in chair.refusal
    assert chair.step(chosen=Offer(order.value)).moving
    assert chair.step(**obstacle) is State.READY
    assert words in chair.refusal
    assert chair.step(after_s=5) is State.READY  # the person has stepped away


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ({"advice": Advice(dead_ranger=True)}, "ranger is dead"),
        ({"telemetry": replace(ARMED, drop_ahead=True)}, "floor drops"),
    ],
)
def test_a_dead_ranger_or_a_drop_leaves_only_the_way_back(trouble, words):
    blocked = blocked_orders(Situation(0, **{"telemetry": ARMED} | trouble))
    assert set(blocked) == set(MOTIONS) - {Order.BACK}
    chair = Chair(State.READY)
    chair.step(turn=Turn.LEFT, **trouble)
    assert words in chair.refusal


@pytest.mark.parametrize("state", MOVING_STATES)
def test_a_motion_that_the_controller_has_ended_is_not_asked_for_again(state):
    chair = Chair(state)
    assert (chair.step(telemetry=replace(ARMED, halted=True)), chair.command) == (
        State.READY,
        STAND,
    )


@pytest.mark.parametrize(("share", "lasts_s"), [(1, 1.6875), (2, 0.6875), (0.75, 2.359375), (0, 4)])
@pytest.mark.parametrize("state", [State.FORWARD, State.TURNING])
def test_with_encoders_a_motion_ends_by_what_the_wheels_did_but_still_ends(state, share, lasts_s):
    chair = Chair(state, speed_mps=0.5, forward_m=1, turn_deg=60)
    wheels = {"measured_speed_mps": share * 0.5, "measured_turn_radps": -share * RATE_RADPS}
    assert chair.lasts_s(telemetry=replace(ARMED, **wheels)) == lasts_s


def test_a_silent_controller_says_nothing_of_obstacles():
    assert blocked_orders(Situation(0, None)) == ()


def test_a_clock_that_steps_over_the_end_of_an_announcement_loses_little_of_the_motion():
    chair = Chair(State.READY, back_m=0.25, back_mps=0.125)
    chair.step(chosen=Offer.BACK)
    chair.step(after_s=0.75)
    chair.step(after_s=0.5)
    assert chair.lasts_s() == 2 - 0.5 / 4


def test_encoders_that_read_low_never_lengthen_the_step_of_an_untested_stop():
    chair, low = Chair(State.FORWARD, speed_mps=0.5), replace(ARMED, measured_speed_mps=0.1)
    assert chair.lasts_s(telemetry=low, step_only=True) == 1
