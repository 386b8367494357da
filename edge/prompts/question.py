"""One offer, shown again and again until chance cannot explain the answers, or it is declined."""

from dataclasses import dataclass

from edge.prompts.values import Offer, Reply

__all__ = ["Question"]

# The most that chance may explain. The menu offers a motion about 2000 times an hour, so a rider
# at the limit would move unasked once an hour.
UNASKED_CHANCE = 5e-4
# An offer that follows a go or a spoilt answer, or repeats a turn, is already half asked for.
EXPECTED_CHANCE = 4e-3
MOST_ANSWERS = 6
WAKE_ANSWERS = 2  # waking moves nothing
# A natural blink spoils many a true answer, so a failed showing is repeated while doubt is low.
DOUBT = {Reply.ANSWERED: 1, Reply.SPOILT: 1, Reply.TRIED: 2, Reply.BLANK: 3, Reply.RUN: 3}
MOST_DOUBT = 5


@dataclass
class Question:
    offer: Offer
    expected: bool = False
    wary: bool = False  # the rider has just been stopping, so it takes one answer more
    credited: bool = False
    answers: int = 0
    doubt: float = 0

    @property
    def confirming(self) -> bool:
        return bool(self.answers or self.doubt)

    def needs_one(self, chance: float, keen: bool) -> bool:
        """Whether the next answer may be the last.

        A chair that is not `keen` can miss a stop's third blink, so one answer never moves it.
        """
        enough = keen or self.answers > 0 or self.offer is Offer.CALL
        return enough and self.answers + 1 >= self._needed(chance)

    def settle(self, reply: Reply, chance: float, disturbed: bool, keen: bool) -> bool | None:
        """Take a showing's reply. True if chosen, False if declined, and None to ask again.

        A showing that a stop has `disturbed` is never the last. Where the chair is `keen`, a
        first showing that was spoilt counts as a go does.
        """
        begun = self.expected or self.confirming
        if reply is Reply.RUN:  # whatever was said before, the rider may now be stopping
            self.answers, self.expected, self.credited = 0, False, False
        if reply is Reply.SPOILT:
            # A second one may well be a rider who keeps giving the stop.
            self.credited = keen and not (self.confirming or self.wary)
        if reply is Reply.ANSWERED and not self.needs_one(chance, keen):
            self.answers += 1
            return None
        if reply is Reply.ANSWERED and not disturbed:
            return True
        worth_again = {
            Reply.BLANK: self.answers and chance <= EXPECTED_CHANCE,
            Reply.TRIED: begun,
            Reply.RUN: begun,
        }
        self.doubt += DOUBT[reply]
        return None if worth_again.get(reply, True) and self.doubt <= MOST_DOUBT else False

    def _needed(self, chance: float) -> int:
        allowed = EXPECTED_CHANCE if self.expected or self.credited else UNASKED_CHANCE
        needed = next((n for n in range(1, MOST_ANSWERS) if chance**n <= allowed), MOST_ANSWERS)
        return min(needed, WAKE_ANSWERS) if self.offer is Offer.WAKE else needed + self.wary
