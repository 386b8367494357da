"""Times and strengths are exact in binary, so that each limit is tried from both sides."""

from dataclasses import FrozenInstanceError

import pytest

from edge.blinks import GestureSettings
from edge.blinks import stops as rules
from edge.blinks.events import FAINT, Pulse
from edge.blinks.stops import CENTRAL, FRONTAL, Stops

HAIR = 1 / 1024
SLOW_S = 0.5  # off the quick beat


def run(*strengths, beat_s=0.25, sign=1):
    return [Pulse(n * beat_s, sign, strength) for n, strength in enumerate(strengths)]


def last(pulses, standard=CENTRAL, sign=0, pace=None, **settings):
    """The pulses of the stop that the last one completes."""
    stops = Stops(GestureSettings(**settings), standard, *([pace] if pace else []))
    return [stops.hear(pulse, sign) for pulse in pulses][-1]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("standard", "beat_s", "least"),
    [("CENTRAL", 0.25, 1), ("CENTRAL", SLOW_S, 1.5), ("FRONTAL", SLOW_S, 1)],
)
def test_three_blinks_are_a_stop_and_need_less_strength_on_a_quick_beat(
    standard, beat_s, least, sign
):
    standard, pulses = getattr(rules, standard), run(least, least, least, beat_s=beat_s, sign=sign)
    assert last(pulses, standard) == pulses[::-1]
    assert last(run(least, least - HAIR, least, beat_s=beat_s, sign=sign), standard) == []


@pytest.mark.parametrize(("first", "is_stop"), [(0.75, True), (0.75 - HAIR, False)])
def test_at_the_forehead_a_faint_blink_needs_clearer_ones_beside_it(first, is_stop):
    assert bool(last(run(first, 1.5, 1.5), FRONTAL)) == is_stop


@pytest.mark.parametrize("needed", [2, 3, 4])
@pytest.mark.parametrize("beat_s", [0.25, SLOW_S])
def test_the_number_of_blinks_in_a_stop_is_a_setting(needed, beat_s):
    how = {"stop_blinks": needed, "stop_within_s": 2}
    assert last(run(*[2] * needed, beat_s=beat_s), **how)
    assert not last(run(*[9] * (needed - 1), beat_s=beat_s), **how)


def test_the_blinks_of_a_stop_must_come_close_together():
    assert last(run(2, 2, 2, beat_s=0.75), stop_within_s=1.5)
    assert not last(run(2, 2, 2, beat_s=0.75 + HAIR), stop_within_s=1.5)


def test_two_pairs_of_blinks_are_no_stop():
    assert not last([Pulse(time_s, 1, 2) for time_s in (0, 0.25, 1.5, 1.75)])


def test_a_quick_riders_slower_stop_takes_one_blink_more():
    how = {"stop_within_s": 2, "pace": 0.75}
    assert last(run(2, 2, 2, beat_s=0.75), **how)
    assert not last(run(2, 2, 2, beat_s=0.75 + HAIR), **how)
    assert last(run(2, 2, 2, 2, beat_s=1), **how)
    assert not last(run(2, 2, 2, 2, beat_s=1 + HAIR), **how)


@pytest.mark.parametrize(
    ("beat_s", "is_stop"),
    [(21 / 128 - HAIR, False), (21 / 128, True), (15 / 32, True), (15 / 32 + HAIR, False)],
)
def test_faint_blinks_add_up_only_on_a_beat_that_eyelids_keep(beat_s, is_stop):
    assert bool(last(run(1, 1, 1, beat_s=beat_s))) == is_stop


@pytest.mark.parametrize(
    ("needed", "within_s", "slowest_s"),
    [(3, 1.125, 0.5625), (3, 3, 0.625), (4, 1.5, 0.5), (2, 1, 0.625)],
)
def test_faint_blinks_on_a_slow_beat_take_two_more(needed, within_s, slowest_s):
    how = {"stop_blinks": needed, "stop_within_s": within_s}
    assert len(last(run(*[1.25] * (needed + 2), beat_s=slowest_s), **how)) == needed + 2
    assert len(last(run(*[0.875] * 6, beat_s=slowest_s), **how)) == 6
    assert not last(run(*[1.25] * (needed + 1), beat_s=slowest_s), **how)
    assert not last(run(*[1.25] * 9, beat_s=slowest_s + HAIR), **how)


@pytest.mark.parametrize(("gap_s", "is_stop"), [(13 / 32, True), (13 / 32 - HAIR, False)])
def test_a_slow_beat_must_be_even_since_the_background_s_is_not(gap_s, is_stop):
    assert bool(last([Pulse(t, 1, 1) for t in (0, 0.5, 1, 1 + gap_s, 1.5 + gap_s)])) == is_stop


def test_the_slow_beat_can_be_left_out():
    stops = Stops(GestureSettings(), CENTRAL, slow=False)
    assert not any(stops.hear(pulse, 0) for pulse in run(*[1.25] * 9, beat_s=SLOW_S))


def test_more_faint_blinks_do_what_fewer_clear_ones_do_up_to_six():
    assert len(last(run(*[0.9375] * 4))) == 4
    assert not last(run(*[0.875] * 5))
    assert len(last(run(*[0.875] * 6, beat_s=15 / 32))) == 6
    assert not last(run(*[0.875 - HAIR] * 12, beat_s=15 / 32))


def test_the_strongest_pulse_on_the_beat_carries_the_run():
    assert last([Pulse(0, 1, 1), Pulse(0.25, 1, 1), Pulse(0.3125, 1, 0.5), Pulse(0.5, 1, 1)])


@pytest.mark.parametrize(("weakest", "is_stop"), [(0.5, True), (0.5 - HAIR, False)])
def test_strong_pulses_cannot_stand_for_a_missing_one(weakest, is_stop):
    assert bool(last(run(1.5, weakest, 1.5))) == is_stop


@pytest.mark.parametrize("beat_s", [0.25, SLOW_S])
@pytest.mark.parametrize(("ripple", "is_stop"), [(2.5, True), (2.5 - HAIR, False)])
def test_two_great_blinks_and_a_ripple_are_no_stop(ripple, is_stop, beat_s):
    assert bool(last(run(8, 9, ripple, beat_s=beat_s))) == is_stop


@pytest.mark.parametrize(
    ("beat_s", "ripples", "most"), [(0.25, (1, 1.25), 4.25), (SLOW_S, (2, 3), 7.5)]
)
def test_one_great_blink_between_two_ripples_is_no_stop(beat_s, ripples, most):
    assert last(run(ripples[0], most, ripples[1], beat_s=beat_s))
    assert not last(run(ripples[0], most + HAIR, ripples[1], beat_s=beat_s))


def test_one_more_clear_blink_is_a_stop_however_unlike_they_are():
    assert last(run(2, 90, 2, 2, beat_s=SLOW_S), stop_within_s=2)


def test_a_faint_pulse_does_not_repeat_a_stop():
    assert not last([*run(2, 2, 2), Pulse(1, 1, 1)])


@pytest.mark.parametrize(("sign", "faintest"), [(1, FAINT), (-1, 1.5 * FAINT)])
def test_the_faintest_pulses_are_no_evidence(sign, faintest):
    stops = Stops(GestureSettings(), CENTRAL)
    assert stops.hear(Pulse(0, sign, faintest), 1) == []
    stops.hear(Pulse(1, sign, faintest + HAIR), 1)
    assert len(stops._pulses[sign]) == 1


@pytest.mark.parametrize(("beat_s", "least"), [(0.25, 1.5), (SLOW_S, 2.25)])
@pytest.mark.parametrize("sign", [1, -1])
def test_blinks_against_the_known_polarity_still_stop_if_they_are_stronger(sign, beat_s, least):
    assert last(run(least, least, least, beat_s=beat_s, sign=sign), sign=-sign)
    assert not last(run(least, least - HAIR, least, beat_s=beat_s, sign=sign), sign=-sign)


def test_two_blinks_and_the_dip_between_them_are_no_stop():
    assert not last([Pulse(0, 1, 9), Pulse(0.125, -1, 9), Pulse(0.25, 1, 9)])


@pytest.mark.parametrize("sign", [1, -1])
def test_spent_blinks_count_no_more(sign):
    stops, (*answer, natural) = Stops(GestureSettings(), FRONTAL), run(2, 2, 2, sign=sign)
    for pulse in answer:
        stops.hear(pulse, 0)
    stops.spend()
    assert not stops.hear(natural, 0)


def test_old_pulses_are_forgotten():
    stops = Stops(GestureSettings(), FRONTAL)
    for pulse in run(*[2] * 99, beat_s=15 / 32):
        stops.hear(pulse, 0)
    assert len(stops._pulses[1]) == 9


def test_no_site_can_change_the_standard_of_another():
    with pytest.raises(FrozenInstanceError):
        CENTRAL.clear = 9
