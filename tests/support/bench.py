"""Quick stand-ins for tests of the bench."""

import dataclasses
import math
import random

from edge.blinks import BlinkEvent, BlinkKind
from edge.decoder import Turn
from edge.settings import Settings
from edge.shared_control import SharedControl, SharedControlSettings
from edge.stream import TICK_S
from edge.supervisor import MotionSettings
from fpga_bridge import Command, ControllerState, Link, Request
from sim.courses import load_course
from sim.pilot import Drive, PerfectRider
from sim.rig import Rig


class Clumsy(PerfectRider):
    """A rider with set error rates, at a fraction of the real perception's cost."""

    def __init__(self, seed, wrong=0.15, missed=0.3, false_turns=2.0, false_stops=1.0):
        super().__init__()
        self.chance = random.Random(seed).random
        self.wrong, self.missed = wrong, missed
        self.false_turn, self.false_stop = false_turns * TICK_S / 60, false_stops * TICK_S / 60

    def answer(self, blinks, shown_ago_s=0.0):
        super().answer(blinks - (self.chance() < self.missed / 3), shown_ago_s)

    def push(self, block):
        (percept,) = super().push(block)
        events, intent = percept.blink_events, percept.intent
        turn, answer = self.misread(intent.turn), self.misread(intent.answer)
        if events and self.chance() < self.missed / 3:
            events = ()
        if intent.p_rest and self.chance() < self.false_turn:
            turn = Turn.LEFT if self.chance() < 0.5 else Turn.RIGHT
        if self.chance() < self.false_stop:
            events = (BlinkEvent(percept.time_s, BlinkKind.STOP),)
        intent = dataclasses.replace(intent, turn=turn, answer=answer)
        return [dataclasses.replace(percept, blink_events=events, intent=intent)]

    def misread(self, turn):
        if turn and self.chance() < self.wrong:
            turn = Turn.LEFT if turn is Turn.RIGHT else Turn.RIGHT
        return None if turn and self.chance() < self.missed else turn


def drive(course, seed=0, *, assisted=True, steer="free", rider=None, **errors):
    """A drive with the perfect rider, or with the errors of `Clumsy` if any are given."""
    shared, motion = SharedControlSettings(enabled=assisted), MotionSettings(steer=steer)
    settings = Settings(motion=motion, shared_control=shared)
    course = load_course(course) if isinstance(course, str) else course
    rider = rider or (Clumsy(seed, **errors) if errors else PerfectRider())
    return Drive(course, rider, None, settings, seed=seed, perception=rider)


class Joystick:
    """Shared control on a chair, with no rider: an order runs until it is done or is refused."""

    def __init__(self, room, pose, *, assisted=True, seed=0, build=None, switched=False):
        self.rig = Rig(room, pose=pose, seed=seed, build=build)
        self.chair, self.link = self.rig.chair, Link(self.rig.port)
        self.shared = SharedControl(SharedControlSettings(enabled=assisted), switched=switched)
        self.track = []
        self.disarm(0.6)

    def step(self, request=Request.DRIVE, speed_mps=0.0, turn_radps=0.0):
        self.link.send(Command(request, speed_mps, turn_radps), self.rig.time_s)
        self.rig.advance()
        self.telemetry = self.link.poll(self.rig.time_s)
        self.advice = self.shared.step(self.telemetry, self.rig.time_s)
        self.track.append(self.chair.pose)

    def wait(self, seconds, request=Request.DRIVE):
        for _ in range(round(seconds * 50)):
            self.step(request)

    def disarm(self, seconds):
        """And then arm again."""
        self.wait(seconds, Request.DISARM)
        self.wait(0.1, Request.ARM)
        self.wait(0.8)
        assert self.telemetry.state is ControllerState.ARMED

    def order(self, what, amount=None):
        """`what` is go, back, left or right, and `amount` is in metres or radians."""
        left = amount or {"go": 3.0, "back": 0.3}.get(what, math.radians(30))
        while left > 0 and (rates := self._rates(what)):
            self.step(Request.DRIVE, *rates)
            left -= 0.02 * (abs(rates[0] if what in ("go", "back") else rates[1]))
        self.wait(1.1)

    def _rates(self, what):
        advice, radps = self.advice, math.radians(30)
        refused, *rates = {
            "go": (
                advice.halt or self.telemetry.forward_blocked,
                0.4 * advice.speed_scale,
                advice.steer_radps,
            ),
            "back": (advice.refuse_back, -0.15, advice.back_steer_radps),
            "left": (advice.refuse_left, 0.0, radps / (1 + advice.unseen_left)),
            "right": (advice.refuse_right, 0.0, -radps / (1 + advice.unseen_right)),
        }[what]
        return None if refused else rates
