"""The perfect pilot's rider: every wish is understood as soon as its gesture is made."""

import math

import numpy as np

from edge.blinks import Blink, BlinkEvent, BlinkKind
from edge.channels import CENTRE
from edge.decoder import Intent, Turn
from edge.perception import Percept
from edge.quality import Condition, Quality
from edge.stream import Block, Samples, StreamInfo
from sim.rider import Wish

IMAGERY_S = 1.5
STOP_S = 0.8
_GO_AFTER_S = 0.6
_GO_QUIET_S = 2.0
_QUESTION_S = 4.0
_ANSWER_PEAK_S, _ANSWER_PERIOD_S = 0.55, 0.35
_INFO = StreamInfo(CENTRE, 128.0)


class PerfectRider:
    """A rider and the perception of them in one, with no EEG between. The bench's yardstick."""

    info = _INFO

    def __init__(self) -> None:
        self._quality = Quality((Condition.GOOD,) * len(_INFO.channels))
        self._wish = self._heard = Wish.REST
        self._time_s = self._wished_s = self._counted_s = 0.0
        self._go: BlinkEvent | None = None
        self._peaks_s: list[float] = []
        self._asked_s = -math.inf

    def samples(self, wish: Wish, n: int) -> Samples:
        self._wish = wish
        return np.zeros((len(_INFO.channels), n))

    def answer(self, blinks: int, shown_ago_s: float = 0.0) -> None:
        first_s = self._time_s - shown_ago_s + _ANSWER_PEAK_S
        self._peaks_s = [first_s + blink * _ANSWER_PERIOD_S for blink in range(blinks)]

    def ask(self) -> None:
        self._asked_s = self._time_s

    def drop_question(self) -> None:
        self._asked_s = -math.inf

    def spend_blinks(self) -> None:
        """Its answers never count towards a stop."""

    def push(self, block: Block) -> list[Percept]:
        before_s, wish = self._time_s, self._wish
        self._time_s = now_s = before_s + block.samples_uv.shape[1] / _INFO.rate_hz
        if wish is not self._heard:
            if self._heard is Wish.GO:
                due_s = before_s + _GO_AFTER_S
                self._go = BlinkEvent(due_s, BlinkKind.GO, due_s - self._wished_s + _GO_QUIET_S)
            self._heard, self._wished_s, self._counted_s = wish, before_s, before_s
        events: tuple[BlinkEvent, ...] = ()
        if self._go and now_s >= self._go.time_s:
            events, self._go = (self._go,), None
        elif wish is Wish.STOP and now_s - self._counted_s >= STOP_S:
            events, self._counted_s = (BlinkEvent(now_s, BlinkKind.STOP),), now_s
        blinks = tuple(Blink(at_s, True) for at_s in self._peaks_s if before_s < at_s <= now_s)
        return [Percept(now_s, self._quality, events, self._intent(now_s), blinks)]

    def _intent(self, now_s: float) -> Intent:
        wish, turn = self._wish, None
        if wish in (Wish.LEFT, Wish.RIGHT) and now_s - self._counted_s >= IMAGERY_S:
            turn, self._counted_s = Turn(wish.value), now_s
        asking = now_s - self._asked_s < _QUESTION_S
        left, right = float(wish is Wish.LEFT), float(wish is Wish.RIGHT)
        if asking and turn:
            self.drop_question()
            return Intent(left, right, 0.0, answer=turn)
        return Intent(left, right, 1.0 - left - right, turn=turn, asking=asking)
