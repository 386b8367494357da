"""Shows one offer at a time, at moments that cannot be foreseen, and says which was chosen."""

import math
import random
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from edge.prompts.listener import Listener, Manner, Window
from edge.prompts.question import Question
from edge.prompts.rounds import after_a_go, round_of
from edge.prompts.values import Offer, Prompt, Reply, Sign, Stance

__all__ = ["Menu", "Moment"]

# The wait before a showing is drawn from 0 to one of these.
NEXT_S = 0.125
FIRST_S = 0.5
AFTER_GO_S = 1.5
REST_S = 3.0  # between the rounds of a chair that is not ready, or whose call must be heard
QUICK_ROUNDS = 4
WARY_S = 2.0
_REPEATED = (Offer.LEFT, Offer.RIGHT, Offer.TURN, Offer.BACK)


@dataclass(frozen=True)
class Moment:
    """All that bears on the menu in one step."""

    now_s: float
    stance: Stance
    signs: Mapping[str, Sequence[Sign]] = field(default_factory=dict)  # by the manner's name
    withheld: Collection[Offer] = ()  # what would be refused now
    go: bool = False
    stop: bool = False
    calling: bool = False
    lag_s: float = 0.0  # to the rider's screen and back
    keen: bool = False  # a forehead electrode is read, so no blink goes unseen


@dataclass(frozen=True)
class _Showing:
    prompt: Prompt
    question: Question
    windows: dict[Listener, Window]

    def reply(self, now_s: float, patient: bool) -> tuple[Reply | None, Listener]:
        """That of the first listener that heard anything."""
        for listener, window in self.windows.items():
            if (reply := listener.reply(window, now_s, patient)) is not Reply.BLANK:
                break
        return reply, listener


class Menu:
    """Pure: equal moments and an equal `chooser` give equal prompts."""

    def __init__(self, steer: str, manners: Mapping[str, Manner], chooser: random.Random) -> None:
        self._steer, self._random = steer, chooser
        self._listeners = {name: Listener(manner) for name, manner in manners.items()}
        self._blinks = manners["blinks"].count if "blinks" in manners else 0
        self._stance = Stance.BUSY
        self._question: Question | None = None
        self._queue: list[Question] = []
        self._showing: _Showing | None = None
        self._passed: _Showing | None = None  # the one before, if it seemed to go unanswered
        self._repeat: Offer | None = None
        self._wait_s: float  # of quiet, before the next showing
        self._disturbed: bool  # by a stop, since the last showing or go
        self._now_s = self._stopped_s = -math.inf

    @property
    def prompt(self) -> Prompt | None:
        return self._showing.prompt if self._showing else None

    @property
    def engaged(self) -> bool:
        """Whether the rider is in the middle of choosing."""
        return bool(self._question and self._question.confirming)

    def step(self, moment: Moment) -> Offer | None:
        """Return the offer that the rider has just chosen, if any."""
        elapsed_s, self._now_s = moment.now_s - self._now_s, moment.now_s
        for name, listener in self._listeners.items():
            listener.hear(moment.now_s, moment.signs.get(name, ()), moment.stance is Stance.BUSY)
        if moment.stop:
            self._stopped_s, self._disturbed = moment.now_s, True
        if moment.stance is not self._stance:
            self._change_stance(moment.stance)
            elapsed_s = 0.0
        if moment.stance is Stance.BUSY:
            return None
        if self._passed:
            self._turn_back(self._passed)
        alarmed = any(each.alarmed(moment.now_s) for each in self._listeners.values())
        if moment.go and (self._steer == "free" or moment.stance is Stance.UNARMED):
            self._open(moment.stance)
        elif alarmed or (self._question and self._question.offer in moment.withheld):
            self._drop()
        elif self._showing:
            return self._listen(self._showing, moment)
        else:
            self._wait(elapsed_s, moment)
        return None

    def _change_stance(self, stance: Stance) -> None:
        """Nothing that was said before counts. Only the offers of a go outlast waking."""
        woken = (self._steer, self._stance, stance) == ("free", Stance.PARKED, Stance.READY)
        self._queue = [Question(each.offer) for each in self._queue if woken]
        if stance is Stance.READY and self._repeat:
            self._queue = [Question(self._repeat, expected=self._repeat is not Offer.BACK)]
        elif stance is Stance.PARKED and self._stance is not Stance.UNARMED:
            # The stop that parked it may have been a false one, so the first rounds have no rest.
            self._queue = [*map(Question, round_of(self._steer, stance) * QUICK_ROUNDS)]
        if stance is not Stance.BUSY:
            self._repeat = None
        self._stance = stance
        self._drop()
        self._wait_s = self._random.uniform(0, FIRST_S)

    def _open(self, stance: Stance) -> None:
        first, *others = after_a_go(stance)
        self._queue = [Question(first, expected=True), *map(Question, others)]
        self._drop()
        self._wait_s, self._disturbed = self._random.uniform(0, AFTER_GO_S), False

    def _drop(self) -> None:
        self._question = self._showing = self._passed = None

    def _wait(self, elapsed_s: float, moment: Moment) -> None:
        """Only quiet counts, so no prompt comes to a rider who keeps stopping."""
        quiet = all(listener.quiet(moment.now_s) for listener in self._listeners.values())
        if moment.stop or not quiet:
            return
        self._wait_s -= elapsed_s
        if self._wait_s > 0:
            return
        question = self._question = self._question or self._next(moment)
        if question:
            confirming = question.confirming or question.expected
            prompt = Prompt(question.offer, self._now_s, self._blinks, confirming)
            windows = {
                each: each.expect(self._now_s, moment.lag_s) for each in self._listeners.values()
            }
            self._showing, self._disturbed = _Showing(prompt, question, windows), False

    def _next(self, moment: Moment) -> Question | None:
        queue = self._queue or map(Question, round_of(self._steer, moment.stance))
        self._queue = [each for each in queue if each.offer not in moment.withheld]
        if not self._queue:
            return None
        question = self._queue.pop(0)
        question.expected = question.expected and not self._disturbed
        question.wary = not question.expected and self._now_s - self._stopped_s < WARY_S
        return question

    def _listen(self, showing: _Showing, moment: Moment) -> Offer | None:
        question = showing.question
        # A first showing gives way when its window closes, though a last sign may yet be reported.
        patient = question.confirming or question.expected
        reply, listener = showing.reply(moment.now_s, patient)
        if reply is None:
            return None
        chance = listener.chance(moment.now_s)
        last = reply is Reply.ANSWERED and question.needs_one(chance, moment.keen)
        if last and moment.now_s < showing.windows[listener].final_s:
            return None
        self._showing, self._passed = None, showing if reply is Reply.BLANK else None
        chosen = question.settle(reply, chance, self._disturbed, moment.keen)
        self._wait_s = self._random.uniform(
            0, listener.manner.confirm_s if chosen is None else NEXT_S
        )
        if chosen is None:
            return None
        if reply is Reply.BLANK:
            listener.disown(question.answers, moment.now_s)
        self._question = None
        resting = moment.calling or moment.stance is not Stance.READY
        if resting and not self._queue:
            self._wait_s += REST_S + self._random.uniform(0, REST_S)
        if not chosen:
            return None
        self._repeat = question.offer if question.offer in _REPEATED else None
        return question.offer

    def _turn_back(self, passed: _Showing) -> None:
        """If the showing before this one was answered after all, take it up again."""
        if any(each.reply in (Reply.ANSWERED, Reply.SPOILT) for each in passed.windows.values()):
            if self._question:
                self._queue.insert(0, self._question)
            self._question = Question(passed.question.offer, wary=passed.question.wary)
            self._showing, self._passed = replace(passed, question=self._question), None
