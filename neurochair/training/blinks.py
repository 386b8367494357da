"""Learns a rider's blinks from cued stops, and tests the stop on cues that it has not learnt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from edge.blinks import BlinkKind, BlinkReader, GestureSettings, blink_sites
from edge.channels import FOREHEAD
from edge.decoder import Profile
from edge.errors import BadInput
from edge.signal.blink_model import BlinkModel, StopTest
from neurochair.recordings import Recording
from neurochair.training.blink_sites import fit_site, survey
from neurochair.training.blink_takes import Take, Tally, stop_cues, with_channels

__all__ = ["BlinkFit", "fit_blinks", "stop_advice", "stop_cues", "with_blinks", "with_channels"]

FEWEST_STOPS = 3
PASS_SHARE = 0.9
MOST_FALSE_PER_MINUTE = 6.0  # with more, a cued stop is often heard by chance
_BACKGROUND_S = 480.0  # more teaches little, and takes long

_Folds = list[tuple[tuple[BlinkModel, ...], int]]  # what one half taught, and the half to test on


@dataclass(frozen=True)
class BlinkFit:
    models: tuple[BlinkModel, ...]
    stop_test: StopTest
    central_stop_test: StopTest | None


def fit_blinks(
    recordings: Sequence[Recording], gestures: GestureSettings | None = None
) -> BlinkFit:
    """Learn from the `blink_stop` annotations in any of one rider's recordings, oldest first.

    The other recordings show the rider's background. Each half of every recording is tested by a
    detector fitted to the other halves.
    """
    gestures = gestures or GestureSettings()
    frontal, central = blink_sites(_tested_channels(recordings))
    chosen = _chosen(recordings, frontal + central)
    takes = [Take.of(each, frontal + central) for each in chosen]
    surveys = [survey(takes, names, names is frontal) for names in (frontal, central) if names]

    def fit(parts: Sequence[Take]) -> tuple[BlinkModel, ...]:
        return tuple(fit_site(parts, seen, gestures) for seen in surveys)

    halves = _halves(takes)
    folds = [(fit(halves[1 - half]), half) for half in (0, 1)]
    central_test = None
    if frontal and central:
        worn = [each for each in chosen if set(central) & set(each.info.channels)]
        without = _halves([Take.of(each, central) for each in worn])
        central_test = _test(without, folds, central, gestures)
    return BlinkFit(fit(takes), _test(halves, folds, frontal + central, gestures), central_test)


def _tested_channels(recordings: Sequence[Recording]) -> list[str]:
    """Those that every recording of stops has, so that one test speaks for one headset."""
    tested = [each for each in recordings if stop_cues(each)]
    names = ", ".join(each.name for each in tested or recordings)
    if not tested:
        raise BadInput(
            f"{names}: no blink_stop annotation marks a stop. Record a stop test with "
            "'neurochair calibrate'."
        )
    worn = [set(each.info.channels) for each in tested]
    if shared := [name for name in tested[0].info.channels if all(name in each for each in worn)]:
        return shared
    raise BadInput(f"{names}: these stop tests share no electrode. Give only the latest.")


def _chosen(recordings: Sequence[Recording], channels: Sequence[str]) -> list[Recording]:
    """Every recording of stops, and then the latest others until there is enough background."""
    chosen = [each for each in recordings if stop_cues(each)]
    for each in reversed(recordings):
        left_s = _BACKGROUND_S - sum(one.duration_s for one in chosen)
        if each not in chosen and left_s > 1 and set(channels) & set(each.info.channels):
            end = round(left_s * each.info.rate_hz)
            chosen.append(replace(each, samples_uv=each.samples_uv[:, :end]))
    return chosen


def _halves(takes: Sequence[Take]) -> list[Sequence[Take]]:
    return list(zip(*(take.halves(n % 2 == 0) for n, take in enumerate(takes)), strict=True))


def _test(
    halves: Sequence[Sequence[Take]],
    folds: _Folds,
    channels: tuple[str, ...],
    gestures: GestureSettings,
) -> StopTest:
    """With the very reader that will stop the chair."""
    tally = Tally()
    for models, half in folds:
        for take in halves[half]:
            reader = BlinkReader(take.info, gestures, models=models)
            last_s = max([take.scope[1], *(end_s for _, end_s in take.cued)])
            tally += take.tally(
                event.time_s
                for tick, quality in take.ticks
                if tick.time_s <= last_s
                for event in reader.step(tick, quality)
                if event.kind is BlinkKind.STOP
            )
    heard, false = tally.heard / tally.cued, tally.false_per_minute
    passed = heard >= PASS_SHARE and tally.cued >= FEWEST_STOPS and false <= MOST_FALSE_PER_MINUTE
    rule = gestures.stop_blinks, gestures.stop_within_s, gestures.stop_sensitivity
    return StopTest(heard, tally.cued, false, passed, channels, *rule)


def with_blinks(profile: Profile, fit: BlinkFit) -> Profile:
    """The same decoder, with these blinks in place of any that it had."""
    return replace(
        profile,
        blink_tuning={},
        blink_models=fit.models,
        stop_test=fit.stop_test,
        central_stop_test=fit.central_stop_test,
    )


def stop_advice(profile: Profile) -> str | None:
    """What to tell the attendant, unless the stop test passed."""
    test = profile.stop_test
    if test is None:
        return (
            "The stop is untested, so on a real chair a go is only a short step. Record a stop "
            "test with 'neurochair calibrate', and add it with 'neurochair train --upgrade'."
        )
    if test.passed:
        return None
    if test.trials < FEWEST_STOPS:
        remedy = f"Test again, with at least {FEWEST_STOPS} stops."
    elif test.heard >= PASS_SHARE:
        remedy = "Too many stops were not asked for: refit the electrodes, and test again."
    elif set(FOREHEAD) & set(test.channels):
        remedy = "Refit the forehead electrode, ask for firmer blinks, or fit a switch."
    else:
        remedy = "Add a forehead electrode (Fp1), ask for firmer blinks, or fit a switch."
    return f"{test} On a real chair a go is only a short step. {remedy}"
