"""One motion of the rider's: what forbids it, what it commands, and when it is over."""

import math

from edge.settings.motion import MotionSettings
from edge.supervisor.values import MOTIONS, Order, Situation
from fpga_bridge import Command, Request, Telemetry

ANNOUNCE_S = 1.0
SHORT_STEP_M = 0.5
UNSEEN_SHARE = 0.5
STOPPING_SHARE = 0.125  # never 0: a chair that seemed to have stopped must not move on
SLOW_S = 0.75  # the chair stays slow for this long after a stop seemed to begin
STEER_LIMIT_RADPS = math.radians(20)
COAST_S = 0.3125  # the wheels go on as if for this long: encoders, ramp and motors all lag
MOST_OVERRUN = 2.0  # times its commanded length, should the encoders read low
SLOWEST_SHARE = 0.25  # a slower crawl uses up a motion as fast as this does, so that it ends


def obstacle(order: Order, situation: Situation, telemetry: Telemetry) -> str | None:
    """Why this motion may not begin, or go on."""
    advice = situation.advice
    if telemetry.drop_ahead and order is not Order.BACK:
        return "The floor drops away ahead: go back."
    if advice.dead_ranger and order is not Order.BACK:
        return "A ranger is dead: call the attendant, who can move the chair."
    if order is Order.FORWARD:
        if telemetry.forward_blocked or advice.halt:
            return "Something is ahead: turn away, or go back."
    elif order is Order.BACK:
        if telemetry.reverse_blocked or advice.refuse_back:
            return "There is no room to go back."
    elif advice.refuse_left if order is Order.LEFT else advice.refuse_right:
        return f"There is no room to turn {order.value}."
    return None


def blocked_orders(situation: Situation) -> tuple[Order, ...]:
    """Those that would be refused now."""
    telemetry = situation.telemetry
    return tuple(order for order in MOTIONS if telemetry and obstacle(order, situation, telemetry))


class Motion:
    """Going back, and turning into what was never seen, are announced first and go slowly."""

    def __init__(self, order: Order, settings: MotionSettings, situation: Situation) -> None:
        self.order = order
        self._settings = settings
        advice = situation.advice
        unseen = {
            Order.LEFT: advice.unseen_left,
            Order.RIGHT: advice.unseen_right,
            Order.BACK: advice.unseen_back,
        }.get(order)
        self.announced = order is Order.BACK or bool(unseen)
        self._starts_s = situation.now_s + ANNOUNCE_S * self.announced
        self._most_share = UNSEEN_SHARE if unseen else 1.0
        self._share = 0.0  # of the full rate, in the last command
        self._slow_until_s = -math.inf
        self._spent_s = self._measured_s = 0.0  # as if at the full rate

    def over(self, situation: Situation, telemetry: Telemetry, elapsed_s: float) -> bool:
        """Count the time since the last command. Encoders, if fitted, say how far it went."""
        if situation.stopping:
            self._slow_until_s = situation.now_s + SLOW_S
        if situation.now_s > self._starts_s:
            self._spent_s += max(self._share, SLOWEST_SHARE) * elapsed_s
        settings = self._settings
        if self.order is Order.FORWARD:
            rate, measured = settings.speed_mps, telemetry.measured_speed_mps
            whole = min(settings.forward_m, SHORT_STEP_M if situation.step_only else math.inf)
        elif self.order is Order.BACK:
            rate, measured, whole = settings.back_mps, telemetry.measured_speed_mps, settings.back_m
        else:
            rate, measured = math.radians(settings.turn_degps), telemetry.measured_turn_radps
            whole = math.radians(settings.turn_deg)
        gone_s = self._spent_s
        if measured is not None:
            self._measured_s += abs(measured) / rate * elapsed_s
            # A rider whose stop is untested must not depend on the encoders.
            least_s = gone_s if situation.step_only else gone_s / MOST_OVERRUN
            gone_s = max(self._measured_s + abs(measured) / rate * COAST_S, least_s)
        return round(gone_s - whole / rate, 6) >= 0  # or rounding would add a frame

    def command(self, situation: Situation) -> Command:
        if situation.now_s < self._starts_s:
            return Command(Request.DRIVE)
        settings, advice = self._settings, situation.advice
        share = _clip(advice.speed_scale, 0, 1) if self.order is Order.FORWARD else self._most_share
        slowed = min(share, STOPPING_SHARE) if situation.now_s < self._slow_until_s else share
        # A commercial chair has one speed, and a slow command would be no command.
        self._share = 1.0 if settings.switched else slowed
        if self.order is Order.FORWARD:
            # Shared control cleared one arc. At a crawl the same steering would swing the tail.
            steer_radps = _gently(advice.steer_radps) * (slowed / share if share else 0.0)
            return Command(Request.DRIVE, self._share * settings.speed_mps, steer_radps)
        if self.order is Order.BACK:
            steer_radps = self._share * _gently(advice.back_steer_radps)
            return Command(Request.DRIVE, -self._share * settings.back_mps, steer_radps)
        rate_radps = self._share * math.radians(settings.turn_degps)
        return Command(Request.DRIVE, 0.0, rate_radps if self.order is Order.LEFT else -rate_radps)


def _gently(steer_radps: float) -> float:
    return _clip(steer_radps, -STEER_LIMIT_RADPS, STEER_LIMIT_RADPS)


def _clip(value: float, low: float, high: float) -> float:
    return 0.0 if math.isnan(value) else max(low, min(value, high))
