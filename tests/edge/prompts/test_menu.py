"""The menu with a made-up rider, on a clock whose steps are exact in binary."""

import random
from itertools import pairwise

import pytest

from edge.prompts import Menu, Moment, Offer, Sign, Stance
from edge.prompts.listener import Manner

STEP_S = 1 / 16
PAIRS = Manner(
    2, 0.25, 0.75, 0.5, 0.25, 0.125, 0.003, confirm_s=0.625, rest_s=0, calm_s=0, stop_s=1.25
)
TAPS = Manner(1, 0.25, 0.75, 0.75, 0, 0.125, 0.003, confirm_s=2, rest_s=0, calm_s=3, stop_s=0)
BLANK_S = 0.75 + STEP_S  # how long an unanswered prompt shows


class Longest:
    """Draws the longest wait, every time."""

    def uniform(self, low, high):
        assert low == 0
        return high


class Rider:
    keen = False

    def __init__(self, steer="menu", stance=Stance.READY, chooser=None, **manners):
        self.menu = Menu(steer, manners or {"blinks": PAIRS}, chooser or Longest())
        self.now_s, self.standing, self.shown = 100.0, {"stance": stance}, []
        assert (self.menu.prompt, self.menu.engaged) == (None, False)
        self.step(stance=Stance.UNARMED)
        self.step()

    def step(self, sign=None, **moment):
        moment |= {"keen": True} if self.keen else {}
        self.now_s += STEP_S
        if sign:
            moment["signs"] = {sign: [Sign(self.now_s)]}
        chosen = self.menu.step(Moment(self.now_s, **self.standing | moment))
        if self.menu.prompt and self.menu.prompt not in self.shown:
            self.shown.append(self.menu.prompt)
        return chosen

    def run(self, seconds, **moment):
        """Returns what was chosen meanwhile."""
        chosen = [self.step(**moment) for _ in range(round(seconds / STEP_S))]
        return [each.value for each in chosen if each]

    def offers(self, seconds, **moment):
        before = len(self.shown)
        assert self.run(seconds, **moment) == []
        return " ".join(prompt.offer.value for prompt in self.shown[before:])

    def wait(self, offer=None):
        """Until the next showing, and for how long."""
        start_s, count = self.now_s, len(self.shown)
        while len(self.shown) == count or offer not in (None, self.shown[-1].offer.value):
            assert self.step() is None
            assert self.now_s - start_s < 30
        return self.now_s - start_s

    def answer(self, signs=("blinks", "blinks"), after_s=0.25, **last):
        self.run(after_s - STEP_S)
        for sign in signs:
            self.step(sign, **last)
            self.run(0.25 - STEP_S)
        while self.menu.prompt:
            assert self.now_s - self.menu.prompt.shown_s < 30
            if chosen := self.step():
                return chosen.value
        return None

    def choose(self, offer, *signs):
        """Returns how many answers it took."""
        for count in range(1, 9):
            self.wait(offer)
            if self.answer(*signs) == offer:
                return count
        raise AssertionError(f"{offer} was never chosen")


class RiderWithFp1(Rider):
    keen = True


@pytest.mark.parametrize(
    ("steer", "stance", "offers"),
    [
        ("menu", Stance.READY, "forward left right back forward left right park call forward"),
        ("asked", Stance.READY, "forward turn back forward turn park call forward turn back"),
        ("menu", Stance.PARKED, "wake call wake"),
        ("free", Stance.UNARMED, "call call"),
        ("free", Stance.READY, ""),
        ("free", Stance.PARKED, ""),
        ("menu", Stance.BUSY, ""),
    ],
)
def test_each_way_of_steering_has_its_round(steer, stance, offers):
    assert Rider(steer, stance).offers(9.25) == offers


def test_what_would_be_refused_is_skipped_or_withdrawn():
    rider = Rider()
    assert rider.offers(3, withheld={Offer.FORWARD, Offer.LEFT}) == "right back right"
    assert rider.offers(10, withheld=set(Offer)) == ""
    rider.wait("forward")
    rider.answer()
    rider.step(withheld={Offer.FORWARD})
    assert not rider.menu.engaged
    rider.wait()
    assert rider.shown[-1].offer is Offer.LEFT


def test_a_choice_takes_an_answer_and_a_confirmation():
    rider = Rider()
    assert rider.wait() == 0.5
    assert (rider.menu.prompt.confirming, rider.menu.prompt.blinks) == (False, 2)
    assert rider.wait() == BLANK_S + 0.125
    assert not rider.menu.engaged
    assert rider.answer() is None
    assert rider.menu.engaged
    assert rider.wait() == 0.625
    assert rider.menu.prompt.confirming
    assert rider.answer() == "left"
    assert (rider.menu.prompt, rider.menu.engaged) == (None, False)


@pytest.mark.parametrize(("late_s", "signs", "keen"), [(0, 2, 0), (0.125, 2, 0), (0.125, 3, 1)])
def test_an_answer_that_is_reported_after_its_prompt_has_gone_still_counts(late_s, signs, keen):
    rider = Rider(switch=TAPS, blinks=PAIRS)
    rider.standing |= {"keen": True} if keen else {}
    rider.wait("left")
    began_s = rider.now_s + 0.75
    rider.run(BLANK_S + late_s)
    assert rider.shown[-1].offer is (Offer.RIGHT if late_s else Offer.LEFT)
    rider.step(signs={"blinks": [Sign(began_s + n / 4) for n in range(signs)]})
    rider.wait()
    assert rider.answer() == "left"
    assert rider.offers(1.5) == "right back"


@pytest.mark.parametrize("keen", [{}, {"keen": True}])
def test_a_spoilt_answer_counts_only_where_no_blink_goes_unseen(keen):
    rider = Rider()
    rider.standing |= keen
    rider.wait()
    rider.answer(["blinks"] * 3)
    assert rider.choose("forward") == (1 if keen else 2)


@pytest.mark.parametrize("expected", [False, True])
def test_a_confirmation_waits_for_the_last_sign_that_could_be_reported(expected):
    rider = Rider("free" if expected else "menu")
    rider.step(go=True)
    rider.wait()
    if not expected:
        rider.answer()
        rider.wait()
    rider.run(0.875)
    assert rider.menu.prompt.confirming


def test_no_prompt_can_be_foreseen():
    rider = Rider(chooser=random.Random(1))
    waits_s = set()
    for _ in range(12):
        rider.wait("forward")
        rider.answer()
        waits_s.add(rider.wait())
        rider.run(5)
    assert max(waits_s) - min(waits_s) > 0.3


@pytest.mark.parametrize(
    ("steer", "stance", "more"),
    [("menu", Stance.PARKED, {}), ("menu", Stance.READY, {"calling": True})],
)
def test_a_parked_or_calling_chair_rests_between_rounds(steer, stance, more):
    rider = Rider(steer, stance)
    rider.standing |= more
    rider.run(22)
    gaps_s = {b.shown_s - a.shown_s - BLANK_S for a, b in pairwise(rider.shown)}
    assert gaps_s == {0.125, 6.125}


@pytest.mark.parametrize("busy", [{"stop": True}, {"sign": "blinks"}, {"sign": "switch"}])
def test_no_prompt_comes_to_a_rider_who_keeps_stopping(busy):
    assert Rider(switch=TAPS, blinks=PAIRS).offers(20, **busy) == ""


@pytest.mark.parametrize(("ago_s", "answers"), [(2 - STEP_S, 3), (2, 2)])
def test_just_after_a_stop_it_takes_one_answer_more(ago_s, answers):
    rider = Rider(stance=Stance.BUSY)
    rider.step(stop=True)
    rider.run(ago_s - 0.5 - STEP_S)
    rider.standing["stance"] = Stance.READY
    assert rider.choose("forward") == answers


def test_an_answer_with_a_stop_in_it_never_starts_the_chair():
    rider = Rider()
    rider.wait()
    rider.answer()
    rider.wait()
    assert rider.answer(stop=True) is None
    assert rider.choose("forward") == 1


@pytest.mark.parametrize(("stop_s", "chosen"), [(1.375, []), (1.375 + STEP_S, ["forward"])])
def test_the_last_answer_waits_until_no_third_blink_could_make_it_a_stop(stop_s, chosen):
    rider = RiderWithFp1("free")
    rider.step(go=True)
    rider.wait()
    rider.run(0.25)
    for _ in range(2):
        rider.step("blinks")
        rider.run(0.25 - STEP_S)
    assert rider.run(stop_s - 0.5) + rider.run(STEP_S, stop=True) == chosen


@pytest.mark.parametrize(("stop_first", "answers"), [(True, 1), (False, 3)])
def test_a_stop_after_the_go_takes_its_credit_away(stop_first, answers):
    rider = RiderWithFp1("free")
    for moment in ({"go": True}, {"stop": True})[:: -1 if stop_first else 1]:
        rider.step(**moment)
    assert rider.choose("forward") == answers


@pytest.mark.parametrize(("then", "answers"), [([], 3), (["blinks"], 2)])
def test_a_rider_who_lets_answers_lapse_in_silence_is_asked_more_often(then, answers):
    rider = Rider()
    for offer in ("forward", "left"):
        rider.wait(offer)
        rider.answer()
        while rider.menu.engaged:
            rider.wait()
            rider.answer(then)
    assert rider.choose("right") == answers


def test_an_earlier_answer_does_not_wait_for_that():
    rider = Rider()
    rider.wait()
    rider.answer()
    assert rider.now_s - rider.shown[-1].shown_s == 1.125 + STEP_S


def test_after_a_step_back_another_is_offered_with_no_new_go():
    rider = Rider("free")
    rider.step(go=True)
    rider.choose("back")
    rider.step(stance=Stance.BUSY)
    assert rider.choose("back") == 2


def test_a_rider_who_blinks_in_pairs_unasked_is_asked_more_often():
    answers = {}
    for stance in (Stance.BUSY, Stance.READY):
        rider = RiderWithFp1("free", stance)
        for _ in range(3):
            rider.answer()
            rider.run(1)
        rider.standing["stance"] = Stance.READY
        rider.step(go=True)
        answers[stance] = rider.choose("forward")
    assert answers == {Stance.BUSY: 1, Stance.READY: 2}


@pytest.mark.parametrize(
    ("steer", "offer", "repeated"),
    [("menu", "right", True), ("asked", "turn", True), ("menu", "park", False)],
)
def test_a_turn_is_offered_again_first_and_needs_one_answer(steer, offer, repeated):
    rider = RiderWithFp1(steer)
    rider.choose(offer)
    assert rider.offers(1, stance=Stance.BUSY) == ""
    assert rider.offers(2) == (f"{offer} forward" if repeated else "forward left")
    assert rider.shown[-2].confirming == repeated
    rider.step(stance=Stance.BUSY)
    assert rider.offers(1) == "forward"
    if repeated:
        rider.choose(offer)
        rider.step(stance=Stance.BUSY)
        assert rider.choose(offer) == 1


def test_a_chair_that_has_just_parked_offers_to_wake_without_a_rest_at_first():
    rider = Rider()
    assert rider.offers(12, stance=Stance.PARKED).split() == ["wake", "call"] * 4


def test_a_turn_that_was_stopped_is_not_offered_again():
    rider = Rider()
    rider.choose("right")
    rider.step(stance=Stance.BUSY)
    assert rider.offers(1, stance=Stance.PARKED) == "wake"
    assert rider.offers(1) == "forward"


@pytest.mark.parametrize("other", [Stance.BUSY, Stance.PARKED, Stance.UNARMED])
def test_no_answer_outlasts_a_change_of_state(other):
    rider = Rider()
    rider.wait("left")
    rider.answer()
    rider.wait()
    rider.step(stance=other)
    assert (rider.menu.prompt, rider.menu.engaged) == (None, False)
    assert rider.offers(1) == "forward"


@pytest.mark.parametrize(
    ("steer", "stance", "offers"),
    [
        ("free", Stance.READY, "forward back call park"),
        ("free", Stance.PARKED, "forward wake back call park"),
        ("free", Stance.BUSY, ""),
    ],
)
def test_a_go_opens_one_pass_of_offers(steer, stance, offers):
    rider = Rider(steer, stance)
    rider.step(go=True)
    assert rider.offers(30) == offers
    rider.standing["stance"] = Stance.READY
    assert rider.offers(5) == ""


def test_after_a_go_forward_needs_one_answer_and_back_two():
    rider = RiderWithFp1("free")
    rider.run(5)
    rider.step(go=True)
    assert rider.wait() == 1.5
    rider.step(go=True)  # a second go begins again
    assert rider.menu.prompt is None
    assert rider.choose("forward") == 1
    assert rider.choose("back") == 2


def test_with_no_forehead_electrode_forward_needs_two_answers_even_after_a_go():
    rider = Rider("free")
    rider.step(go=True)
    assert rider.choose("forward") == 2


def test_a_go_hastens_the_call_of_an_unarmed_chair_and_does_nothing_to_a_menu():
    rider = Rider(stance=Stance.UNARMED)
    rider.run(2)
    rider.step(go=True)
    assert (rider.wait(), rider.answer()) == (1.5, "call")
    rider = Rider()
    rider.run(2)
    rider.step(go=True)
    assert rider.offers(1) == "right"


def test_the_offers_of_a_go_go_on_after_waking_but_not_after_a_motion():
    rider = Rider("free", Stance.PARKED)
    rider.step(go=True)
    rider.choose("wake")
    rider.standing["stance"] = Stance.READY
    assert rider.offers(10) == "back call park"
    rider.step(go=True)
    rider.step(stance=Stance.BUSY)
    assert rider.offers(10) == ""


def test_the_switch_answers_and_a_press_overrules_blinks():
    assert Rider(switch=TAPS).choose("left", ["switch"]) == 2
    rider = Rider(switch=TAPS, blinks=PAIRS)
    assert rider.choose("left") == rider.choose("right", ["blinks", "switch"]) == 2
    rider.wait("forward")
    rider.answer(["switch", "switch", "switch"])
    rider.answer(["blinks", "blinks"])
    assert not rider.menu.engaged


def test_a_press_that_answers_nothing_cancels_the_offer_and_silences_the_menu_for_a_while():
    rider = Rider(switch=TAPS, blinks=PAIRS)
    rider.wait("forward")
    rider.answer(["switch"])
    rider.step("switch")
    assert rider.wait() > 3
    assert (rider.menu.prompt.offer, rider.menu.prompt.confirming) == (Offer.LEFT, False)


def test_a_rider_with_only_a_switch_is_asked_for_no_blinks():
    rider = Rider(switch=TAPS)
    rider.wait()
    assert rider.menu.prompt.blinks == 0


def test_a_slow_screen_gives_the_rider_longer():
    rider = Rider()
    rider.standing["lag_s"] = 0.5
    rider.wait()
    rider.answer(after_s=1.25)
    assert rider.menu.engaged
