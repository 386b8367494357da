"""Stops made of each rider's own blink: trained on some runs, and scored on others."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from edge.channels import CENTRE
from edge.decoder import Profile
from edge.errors import BadInput
from neurochair.bench.blinks.labelled import false_gestures, first, heard, load, spans
from neurochair.recordings import Recording
from neurochair.training import fit_blinks, with_blinks
from neurochair.training.blink_takes import HEARD_WITHIN_S, with_channels

WITH_FP1 = ("Fp1", *CENTRE)
TROUBLES = ("loose", "flat", "railed", "humming")
_TRAINING_RUNS, _TEST_RUNS = (4, 7, 11), (8, 12)


def riders_in(data: Path) -> list[str]:
    names = [path.name.partition("_")[0] for path in data.glob("spliced/*_calibration.bdf")]
    if not names:
        raise BadInput(f"{data}: it has no spliced/ recordings. Give the folder of public data.")
    return sorted(names)


def spoil_fp1(recording: Recording, trouble: str) -> Recording:
    """Replace what Fp1 picked up, from the start."""
    samples_uv = recording.samples_uv.copy()
    hum = np.sin(2 * np.pi * 50 * np.arange(samples_uv.shape[1]) / recording.info.rate_hz)
    noise_uv = np.random.default_rng(0).normal(0, 5, len(hum))
    samples_uv[recording.info.channels.index("Fp1")] = {
        "loose": noise_uv + 20 * hum,
        "flat": 0 * hum,
        "railed": 0 * hum + 187_500,
        "humming": noise_uv + 1000 * hum,
    }[trouble]
    return replace(recording, samples_uv=samples_uv)


def train(data: Path, rider: str, channels: tuple[str, ...]) -> Profile:
    files = [*_runs(data, rider, _TRAINING_RUNS), _spliced(data, rider, "calibration")]
    fit = fit_blinks([with_channels(each, channels) for each in files])
    return with_blinks(Profile.without_decoder(), fit)


def score(
    data: Path, rider: str, profile: Profile | None, channels: tuple[str, ...], trouble: str = ""
) -> dict[str, float]:
    """The share of stops heard, and false stops on the same runs without the added blinks."""

    def worn(recording: Recording) -> Recording:
        return with_channels(spoil_fp1(recording, trouble) if trouble else recording, channels)

    hits = []
    for part in ("test_1", "test_2"):
        recording = _spliced(data, rider, part)
        stops_s = heard(worn(recording), profile)["stop"]
        for onset_s, _ in spans(recording, "blink_stop"):
            hits.append(first(stops_s, onset_s, onset_s + HEARD_WITHIN_S) is not None)
    false = false_gestures(map(worn, _runs(data, rider, _TEST_RUNS)), profile)
    return {"heard": sum(hits) / len(hits), "false_per_minute": false["false_per_minute"]}


def rider_scores(data: Path, rider: str) -> dict[str, dict[str, float]]:
    central, frontal = train(data, rider, CENTRE), train(data, rider, WITH_FP1)
    return {
        "three channels": score(data, rider, central, CENTRE),
        "with Fp1": score(data, rider, frontal, WITH_FP1),
        "trained with Fp1, used without": score(data, rider, frontal, CENTRE),
        "trained without Fp1, used with": score(data, rider, central, WITH_FP1),
        **{f"Fp1 {each}": score(data, rider, frontal, WITH_FP1, each) for each in TROUBLES},
        "no profile, three channels": score(data, rider, None, CENTRE),
        "no profile, with Fp1": score(data, rider, None, WITH_FP1),
    }


def _spliced(data: Path, rider: str, part: str) -> Recording:
    return load(data / f"spliced/{rider}_{part}.bdf", WITH_FP1)


def _runs(data: Path, rider: str, runs: tuple[int, ...]) -> list[Recording]:
    paths = [next(data.glob(f"physionet*/{rider}R{run:02d}.edf"), None) for run in runs]
    if None in paths:
        raise BadInput(f"{data}: runs {runs} of {rider} are not all in physionet/. Add them.")
    return [load(path, WITH_FP1) for path in paths if path]
