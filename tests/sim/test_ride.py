"""The whole drive through `Ride`, with a synthetic rider and, where it is there, real EEG."""

from dataclasses import replace

import numpy as np
import pytest

from edge.errors import BadInput
from edge.stream import StreamInfo
from neurochair.bench.prompts import trials
from neurochair.bench.prompts.measure import WITH_FP1, load_person
from neurochair.bench.prompts.sitter import Person, Sitter, moves
from sim import Ride
from sim.rider import SyntheticRider, Wish

RATE_HZ = 160


@pytest.fixture(scope="module")
def person():
    rider = SyntheticRider(5, channels=WITH_FP1, rate_hz=RATE_HZ, blinks_per_minute=6)
    blink_uv = np.outer([200, 40, 40, 40], np.hanning(44))
    return Person("made up", rider.info, rider.samples(Wish.REST, 120 * RATE_HZ), blink_uv)


def seated(person, steer, park=False):
    sitter = Sitter(person, 0, steer, park)
    sitter.sit(6)
    assert sitter.view.state == ("parked" if park else "ready")
    return sitter


def give(sitter, order):
    assert sitter.until(lambda view: order in view.issued, 40, order)


def test_every_order_can_be_given_by_menu(person):
    sitter = seated(person, "menu", park=True)
    signs = {"left": (0, 1), "right": (0, -1), "forward": (1, 0), "back": (-1, 0)}
    for order, sign in signs.items():
        give(sitter, order)
        sitter.until(moves, 2)
        sitter.sit(0.4)
        assert tuple(np.sign(np.round([sitter.view.speed_mps, sitter.view.turn_radps], 1))) == sign
        sitter.stand()
    for order in ("call", "park"):
        give(sitter, order)
    assert (sitter.issued, sitter.view.state) == ([*signs, "call", "park"], "parked")


@pytest.mark.parametrize("order", ["forward", "back", "call", "park"])
def test_in_free_steering_one_burst_opens_every_order_even_from_parked(person, order):
    sitter = seated(person, "free", park=True)
    sitter.blink(11, beat_s=0.33)
    give(sitter, order)


@pytest.mark.parametrize("gestures", ["stop_within_s = 2.5", "stop_blinks = 2"])
def test_a_rider_with_a_slow_or_short_stop_can_still_choose(gestures, tmp_path):
    (config := tmp_path / "chair.toml").write_text(f"[gestures]\n{gestures}")
    rider = SyntheticRider(3, channels=WITH_FP1, blinks_per_minute=0.01)
    ride = Ride(WITH_FP1, rider.info.rate_hz, config=config, steer="menu")
    view, answered_s = ride.step(rider.samples(Wish.REST, 8)), None
    while view.issued != ("left",):
        if view.prompt == "left" and view.prompt_s != answered_s:
            answered_s = view.prompt_s
            rider.answer(view.answer_blinks, view.time_s - answered_s)
        view = ride.step(rider.samples(Wish.REST, 8))
        assert view.time_s < 40


def test_an_uneven_stop_just_after_a_prompt_is_no_answer(person):
    sitter = seated(person, "free", park=True)
    for pause_s in (0.55, 0.65, 0.75):
        sitter.blink(11, beat_s=0.33)
        assert sitter.until(lambda view: view.prompt == "forward", 8)
        for after_s in (0.4, 0.75, 0.75 + pause_s):
            sitter.add(person.blink_uv, after_s)
        assert not sitter.until(moves, 10)


def test_a_stop_in_a_turn_parks_the_chair(person):
    sitter = seated(person, "menu", park=True)
    give(sitter, "left")
    sitter.blink(3, beat_s=0.26)
    sitter.sit(2)
    assert (sitter.issued, sitter.view.state) == (["left", "stop"], "parked")


@pytest.mark.parametrize("steer", ["free", "menu"])
def test_urgent_blinking_at_standstill_parks_the_chair_and_never_starts_it(person, steer):
    sitter = seated(person, steer)
    for seconds, beat_s in [(3, 0.3), (2, 0.25), (4, 0.42), (7, 0.33), (3.5, 0.3)]:
        sitter.sit(sitter.blink(round(seconds / beat_s), beat_s=beat_s) + 1)
        assert sitter.view.state == "parked"
        assert not sitter.until(moves, 6)
    assert sitter.issued == []


@pytest.mark.parametrize("steer", ["free", "menu"])
def test_a_tremor_on_every_electrode_never_starts_the_chair(person, steer):
    sitter = seated(person, steer)
    for hz, seconds, peak_uv in [(3, 3, 40), (4, 2.5, 80), (5, 4, 60), (3.5, 0.6, 100)]:
        sitter.add(peak_uv * np.sin(2 * np.pi * hz * np.arange(round(seconds * RATE_HZ)) / RATE_HZ))
        assert not sitter.until(moves, seconds + 6)


def test_the_size_of_the_chunks_changes_nothing_and_the_seed_changes_the_prompts(person):
    def last_view(chunk, seed=0):
        ride, samples_uv = Ride(WITH_FP1, RATE_HZ, steer="menu", seed=seed), person.background_uv
        return [ride.step(samples_uv[:, at : at + chunk]) for at in range(0, 1400, chunk)][-1]

    assert last_view(1) == last_view(7) == last_view(1400)
    assert last_view(1400).time_s == 8.75
    assert last_view(1400, seed=1).prompt_s != last_view(1400).prompt_s


def test_the_attendant_arms_again_after_a_fault(person):
    ride, parts_uv = Ride(WITH_FP1, RATE_HZ), np.split(person.background_uv, 20, axis=1)
    assert ride.step(parts_uv[0][:, :0]).state == "disarmed"
    assert ride.step(parts_uv[0]).state == "ready"
    assert ride.step(np.zeros((4, 2 * RATE_HZ))).state == "fault"
    assert ride.step(parts_uv[1]).state == "ready"


def test_an_asked_turn_goes_to_the_side_that_is_imagined_at_the_cue(synthetic_profile):
    rider = SyntheticRider(3, skill=1.0, blinks_per_minute=0.01)
    ride = Ride(rider.info.channels, rider.info.rate_hz, synthetic_profile, steer="asked")
    for side in (Wish.RIGHT, Wish.LEFT):
        view, answered_s = ride.step(rider.samples(Wish.REST, 8)), None
        while not set(view.issued) - {"stop"}:
            if view.prompt in ("turn", "wake") and view.prompt_s != answered_s:
                answered_s = view.prompt_s
                rider.answer(view.answer_blinks, view.time_s - answered_s)
            view = ride.step(rider.samples(side if view.cue else Wish.REST, 8))
            assert view.time_s < 120
        assert view.issued == (side.value,)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Ride("C3", RATE_HZ), "Name each once"),
        (lambda: Ride(("C3", "c3"), RATE_HZ), "Name each once"),
        (lambda: Ride(WITH_FP1, RATE_HZ, steer="joystick"), "Choose from"),
        (lambda: Ride(WITH_FP1, RATE_HZ, profile="none.profile"), "none.profile"),
        (lambda: Ride(WITH_FP1, RATE_HZ).step(np.zeros((8, 4))), "a row for each channel"),
    ],
)
def test_bad_input_is_refused_plainly(make, words):
    with pytest.raises(BadInput, match=words):
        make()


@pytest.mark.parametrize("name", ["S001", "S042"])
def test_a_real_riders_go_is_obeyed_and_their_stop_is_short(data, name):
    person = load_person(data / "spliced" / f"{name}_blink.csv", WITH_FP1, (8, 12))
    figures = trials.go_and_stop(person, tries=8, seed=0)
    assert figures["gos_obeyed"] >= 0.75
    assert figures["stop_m"] < 0.42


def test_a_stop_whose_third_blink_the_centre_misses_never_sets_the_chair_off(person):
    central = replace(
        person,
        info=StreamInfo(WITH_FP1[1:], RATE_HZ),
        background_uv=person.background_uv[1:],
        blink_uv=person.blink_uv[1:],
    )
    sitter = seated(central, "free")
    assert sitter.until(lambda view: view.prompt, sitter.blink(11, beat_s=0.33) + 4)
    sitter.blink(2, 0.3)
    assert not sitter.until(moves, 8)
    assert sitter.until(moves, sitter.blink(11, beat_s=0.33) + 15, "forward")


def test_the_bench_counts_each_riders_wishes(cli, data):
    table = cli(
        "bench", "prompts", data, "--only", "menu", "--tries", 2, "--jobs", 1, "--json"
    ).json
    assert sorted(table["menu"]) == ["S001", "S002", "S004", "S042"]
    assert sum(row["obeyed"] for row in table["menu"].values()) >= 2.5
    assert {row["wrong"] for row in table["menu"].values()} == {0}
    assert "spliced" in cli("bench", "prompts", data / "blinks").err
