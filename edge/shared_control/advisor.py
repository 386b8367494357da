"""Advice to the supervisor, from the controller's telemetry alone."""

import math
from dataclasses import replace

from edge.settings.shared_control import SharedControlSettings
from edge.shared_control.advice import Advice
from edge.shared_control.echoes import Points
from edge.shared_control.outline import Outline
from edge.shared_control.surroundings import EXPLAINS_M, Surroundings
from edge.shared_control.trail import AIM_M
from edge.shared_control.unknown import heed_the_unknown
from fpga_bridge import Telemetry

_LOOK_EVERY_S = (0.05, 0.1)  # With a new echo, and without.
_REACTION_S = 0.4  # From an echo to the wheels: ping, telemetry, ramp and lag.
_LOST_ECHO_S = 0.8  # The same if an echo is lost, and some to spare.

# Gaps, in metres beyond the toes or a front corner.
_HALT_AHEAD_M = 0.26  # The corners can still turn, and nothing has yet slid into a blind spot.
_HALT_ASIDE_M = 0.02  # Squeezing past something.
_HALT_ASLANT_M = 0.07  # Closing on something that the centre ranger hears too.
_HALT_BEHIND_M = 0.06
_TOUCH_M = 0.02
_PUSH_FROM_M = (0.6, 0.3)  # The first keeps room to turn. The second adds to it in a doorway.
_CLEAR_M = (0.12, 0.35)  # Between these, the pull back to the rider's line comes in.

_FACING = 1.25  # A centre range under this many times a side's is that of one wall ahead.
_CREEP_MPS = 0.1
_BRAKING_MPS2 = 1.0  # Taken to be no worse than the controller's own ramp.
_SLOW_PER_S = 0.7  # Speed allowed for each metre of room.
_PUSH_RADPS_PER_M = 0.9
_STEER_RADPS = 0.3
_BACK_RAD_PER_M = 1.0
_OVERSHOOT_RAD = math.radians(3.0)

_NO_ADVICE = Advice()


class SharedControl:
    """Step it on every turn of the drive loop, in every state: it reckons the chair's motion.

    A `switched` chair can neither creep nor steer, so only its straight, full-speed way is judged.
    """

    def __init__(
        self,
        settings: SharedControlSettings,
        cruise_mps: float = 0.4,
        turn_deg: float = 30.0,
        back_m: float = 0.3,
        back_mps: float = 0.15,
        switched: bool = False,
    ) -> None:
        self._settings, self._switched = settings, switched
        self._cruise_mps, self._turn_rad = cruise_mps, math.radians(turn_deg)
        self._back_mps = back_mps
        self._toes_m = settings.front_m - settings.ranger_ahead_m
        self._corner_m = math.hypot(self._toes_m, settings.width_m / 2 - settings.ranger_aside_m)
        self._around, self._outline = Surroundings(settings), Outline(settings)
        # What a side ranger reads from a wall alongside that the tail would just reach.
        tail_m = math.hypot(settings.rear_m, settings.width_m / 2) + settings.margin_m
        self._tail_range_m = (tail_m - settings.ranger_aside_m) / math.sin(self._around.edge_rad)
        self._sweeps = self._outline.sweeps(self._turn_rad, back_m)
        self._advice = _NO_ADVICE
        self._last_s: float | None = None
        self._looked_s = -math.inf
        self._boxed_in = False

    def step(self, telemetry: Telemetry | None, now_s: float) -> Advice:
        if not self._settings.enabled:
            return _NO_ADVICE
        dt_s = 0.0 if self._last_s is None else min(max(now_s - self._last_s, 0.0), 0.25)
        self._last_s = now_s
        if telemetry is None:
            return self._advice
        around = self._around
        around.follow(telemetry, now_s, dt_s)
        if not 0.0 <= now_s - self._looked_s < _LOOK_EVERY_S[not around.has_news]:
            self._looked_s = now_s
            around.look(now_s, backing=telemetry.speed_mps < 0)
            seen = around.seen.covers(around.reckoning.place, around.reckoning.facing, self._sweeps)
            self._advice = heed_the_unknown(
                self._advise(telemetry), around.ears, seen.tolist(), bool(around.echoes.points.size)
            )
            if self._switched:
                self._advice = self._spare_the_tail(self._advice)
        return self._advice

    def _advise(self, telemetry: Telemetry) -> Advice:
        around = self._around
        left_m, centre_m, right_m = (ear.range_m for ear in around.ears)
        ahead_m, aside_m = centre_m - self._toes_m, min(left_m, right_m) - self._corner_m
        least_m = _HALT_ASLANT_M if ahead_m < EXPLAINS_M else _HALT_ASIDE_M
        halt = ahead_m < _HALT_AHEAD_M or aside_m < least_m or around.line.spent
        points = around.echoes.within_reach()
        tight_m, open_m = _CLEAR_M
        clear = (min(aside_m, self._outline.gap_m(points)) - tight_m) / (open_m - tight_m)
        push_radps = self._push(left_m, centre_m, right_m)
        steer_radps = around.line.steer(push_radps, _clip(clear, 0, 1), aside_m < tight_m)
        steer_radps = _clip(steer_radps, -_STEER_RADPS, _STEER_RADPS)
        room_m = min(ahead_m - 0.1, 1.3 * (aside_m + 0.04))
        speed_mps = min(self._cruise_mps, max(_CREEP_MPS, _SLOW_PER_S * room_m))
        if aside_m < 0.15:  # Squeezing by: give the steering time to work.
            speed_mps *= max(0.3, 1.0 - abs(steer_radps) / _STEER_RADPS)
        speed_mps = min(speed_mps, max(aside_m, _HALT_ASIDE_M) / _LOST_ECHO_S)
        if self._switched:
            way = self._straight_on(around.echoes.points)
        else:
            # What the rangers face is judged by their ranges, which say more than the arcs do.
            way = self._way_through(around.echoes.out_of_sight(points), speed_mps, steer_radps)
        halt = halt or way is None
        speed_mps, steer_radps = way or (0.0, 0.0)
        if not around.this_turn_rad:
            self._boxed_in = halt or telemetry.forward_blocked
        back_radps = self._way_back(points)
        return Advice(
            speed_mps / self._cruise_mps,
            steer_radps,
            refuse_left=self._refuses(points, 1, telemetry),
            refuse_right=self._refuses(points, -1, telemetry),
            halt=halt,
            refuse_back=back_radps is None,
            back_steer_radps=back_radps or 0.0,
        )

    def _push(self, left_m: float, centre_m: float, right_m: float) -> float:
        """Away from the nearer side, which also brings the toes to the middle of a door."""
        # Facing a wall, steering off it would turn the chair from a door that is not yet in sight.
        if self._toes_m + EXPLAINS_M < centre_m < _FACING * min(left_m, right_m):
            return 0.0
        left, right = (
            sum(max(0.0, from_m + self._corner_m - range_m) for from_m in _PUSH_FROM_M)
            for range_m in (left_m, right_m)
        )
        return _PUSH_RADPS_PER_M * (right - left)

    def _way_through(
        self, points: Points, speed_mps: float, wanted_radps: float
    ) -> tuple[float, float] | None:
        """The speed and steering nearest those wanted that touch nothing, if there are any."""
        slower_mps = min(speed_mps, _CREEP_MPS / 2)
        others = ((slower_mps, other) for other in _nearest_first(wanted_radps))
        for way in ((speed_mps, wanted_radps), *others):
            ahead_m, turn_rad = (rate * _REACTION_S for rate in way)
            if not self._outline.arc_hits(points, ahead_m, turn_rad, _TOUCH_M):
                return way
        return None

    def _straight_on(self, points: Points) -> tuple[float, float] | None:
        speed_mps = self._cruise_mps
        stopping_m = speed_mps * _REACTION_S + speed_mps**2 / (2 * _BRAKING_MPS2)
        return None if self._outline.arc_hits(points, stopping_m, 0, _TOUCH_M) else (speed_mps, 0.0)

    def _spare_the_tail(self, advice: Advice) -> Advice:
        """A wall beside the toes may run on behind, and this chair cannot turn into it slowly."""
        left_m, centre_m, right_m = (ear.range_m for ear in self._around.ears)
        # A wall that the centre ranger hears as near lies ahead, and not beside.
        beside_m = min(self._tail_range_m, centre_m / _FACING)
        return replace(
            advice,
            refuse_left=advice.refuse_left or (advice.unseen_left and right_m < beside_m),
            refuse_right=advice.refuse_right or (advice.unseen_right and left_m < beside_m),
        )

    def _way_back(self, points: Points) -> float | None:
        """The steering, nearest to that which retraces the way in, that touches nothing."""
        # The arc that meets the trail turns by twice the trail's bearing.
        bend = _clip(2 * self._around.way_back_rad() / AIM_M, -_BACK_RAD_PER_M, _BACK_RAD_PER_M)
        wanted_radps = bend * self._back_mps
        for_s = _REACTION_S + _HALT_BEHIND_M / self._back_mps
        for radps in (0.0,) if self._switched else (wanted_radps, *_nearest_first(wanted_radps)):
            if not self._outline.arc_hits(points, -self._back_mps * for_s, radps * for_s, _TOUCH_M):
                return radps
        return None

    def _refuses(self, points: Points, side: int, telemetry: Telemetry) -> bool:
        left_rad = max(self._turn_rad - max(side * self._around.this_turn_rad, 0.0), 0.0)
        if self._boxed_in:
            # With the way ahead shut, part of a turn may free the chair.
            left_rad = min(left_rad, _OVERSHOOT_RAD + abs(telemetry.turn_radps) * _REACTION_S)
        turn_rad = side * (left_rad + _OVERSHOOT_RAD)
        return self._outline.turn_hits(points, turn_rad, self._settings.margin_m)


def _nearest_first(wanted_radps: float) -> list[float]:
    others = (wanted_radps / 2, 0.0, 0.04, -0.04, 0.1, -0.1)
    return sorted(others, key=lambda other: abs(other - wanted_radps))


def _clip(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))
