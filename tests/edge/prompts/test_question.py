import pytest

from edge.prompts import Offer
from edge.prompts.question import Question
from edge.prompts.values import Reply

REPLIES = {reply.name[0]: reply for reply in Reply}


def settled(letters, chance=0.003, keen=False, **kind):
    """Replies by their first letters. A small `a` is an answer that a stop disturbed."""
    question = Question(Offer.FORWARD, **kind)
    assert not question.confirming
    *earlier, last = [
        (
            question.settle(REPLIES[each.upper()], chance, each == "a", keen),
            question.confirming,
        )
        for each in letters
    ]
    assert set(earlier) <= {(None, True)}
    return last[0]


@pytest.mark.parametrize(
    "letters",
    [
        "AA",
        "aA",
        "AaA",
        "SAA",
        "ABA",
        "ABSA",
        "ATTA",
        "SSAaSA",
        "STAA",
        "ARAA",
        "ABTA",
        "ARTAA",
        "SSSSSAA",
    ],
)
def test_two_answers_choose_though_natural_blinks_spoil_some_showings(letters):
    assert settled(letters) is True


@pytest.mark.parametrize(
    "letters",
    ["B", "T", "R", "ARR", "ARB", "SB", "ABB", "ABTS", "ATTT", "SSSSSS", "Aaaaaaa", "ABaaa"],
)
def test_silence_a_stop_or_too_much_doubt_declines(letters):
    assert settled(letters) is False


@pytest.mark.parametrize(
    ("chance", "kind", "answers"),
    [
        (5e-4, {}, 1),
        (0.02, {}, 2),
        (0.03, {}, 3),
        (0.2, {}, 5),
        (1, {}, 6),
        (0.003, {"wary": True}, 3),
        (0.004, {"expected": True}, 1),
        (0.005, {"expected": True}, 2),
    ],
)
def test_it_takes_as_many_answers_as_chance_cannot_explain(chance, kind, answers):
    assert settled("A" * answers, chance, keen=True, **kind) is True


def test_with_no_forehead_electrode_one_answer_may_be_a_stop_s_and_is_never_enough():
    assert settled("AA", expected=True) is True
    assert settled("AA", chance=1e-9) is True
    assert settled("SAAA", chance=0.05) is True  # and a spoilt one earns no credit
    assert Question(Offer.CALL, expected=True).settle(Reply.ANSWERED, 0.003, False, False) is True


def test_an_expected_offer_is_shown_again_to_a_rider_who_tried_but_not_to_a_silent_one():
    assert settled("TA", keen=True, expected=True) is True
    assert settled("RAA", expected=True) is True
    assert settled("B", expected=True) is False


@pytest.mark.parametrize(
    ("letters", "wary", "chosen"),
    [
        ("SA", 0, True),
        ("STA", 0, True),
        ("SSAA", 0, True),
        ("SRAA", 0, True),
        ("SB", 0, False),
        ("SAAA", 1, True),
    ],
)
def test_with_a_forehead_electrode_one_spoilt_answer_counts_but_repeated_stops_do_not(
    letters, wary, chosen
):
    assert settled(letters, keen=True, wary=wary) is chosen


def test_two_answers_always_wake_the_chair():
    question = Question(Offer.WAKE, wary=True)
    assert [question.settle(Reply.ANSWERED, 0.5, False, False) for _ in range(2)] == [None, True]


def test_a_blank_confirmation_is_not_repeated_for_a_rider_who_blinks_in_pairs():
    assert settled("ABA", chance=0.004) is True
    assert settled("AB", chance=0.005) is False
