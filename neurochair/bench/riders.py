"""Who sits in the simulated chair: the synthetic rider, or a pilot made of recordings."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from edge.channels import FOREHEAD
from edge.decoder import Profile
from edge.errors import BadInput
from neurochair.recordings import ReadOptions, Recording, read_recording
from neurochair.training.synthetic import train_synthetic
from sim.rider import CuedRun, Rider, SyntheticRider
from sim.rider.library import Library
from sim.rider.recorded import RecordedRider
from sim.rider.synthetic import DEFAULT_SKILL

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Seat:
    """A profile, and the EEG that drives with it: recorded if there is a `library`."""

    profile: Profile
    skill: float = DEFAULT_SKILL
    library: Library | None = None
    files: tuple[str, ...] = ()
    trained_on: tuple[str, ...] = ()  # Those of the files that the profile has seen.

    def rider(self, seed: int) -> Rider:
        if self.library:
            return RecordedRider(self.library, seed)
        # Calibration takes the even seeds, so no drive meets the noise that was trained on.
        return SyntheticRider(2 * seed + 1, self.skill)


def synthetic_seat(seed: int, skill: float = DEFAULT_SKILL) -> Seat:
    """Calibrate a synthetic rider through the real trainer."""
    return Seat(train_synthetic(2 * seed, skill), skill)


def recorded_seat(profile: Profile, paths: Sequence[Path], options: ReadOptions) -> Seat:
    """The channels played are those that `options` chooses, or else those that the profile used."""
    tested = profile.stop_test.channels if profile.stop_test else ()
    runs: list[CuedRun] = []
    seen = []
    for path in paths:
        recording = read_recording(path, options, need=profile.channels, optional=tested)
        played = recording.info.channels
        recording = _with_forehead(path, options, recording)
        recording.require_cues()
        info, first = recording.info, runs[0].info if runs else recording.info
        if (info.channels, info.rate_hz) != (first.channels, first.rate_hz):
            raise BadInput(
                f"{path}: its rate or channels differ from those of {paths[0]}. Make a pilot from "
                "recordings of one set-up."
            )
        if any(np.array_equal(run.samples_uv, recording.samples_uv, True) for run in runs):
            raise BadInput(f"{path}: this EEG is given twice. Give each recording once.")
        if profile.has_seen(info, recording.samples_uv):
            seen.append(path.name)
            _log.warning("%s: the profile was trained on it, so the results will flatter.", path)
        runs.append(cued_run(recording))
    try:
        library = Library.cut_from(runs).only(played)
    except BadInput as error:
        raise BadInput(f"{', '.join(map(str, paths))}: {error}") from None
    if not library.blink.count:
        _log.warning(
            "No forehead electrode shows this rider's blinks, so theirs are of the usual size, "
            "%.0f µV. The real ones may be harder to hear.",
            library.blink_uv,
        )
    names = tuple(path.name for path in paths)
    return Seat(profile, library=library, files=names, trained_on=tuple(seen))


def cued_run(recording: Recording) -> CuedRun:
    cues = tuple((cue.onset_s, cue.duration_s, cue.label) for cue in recording.cues)
    return CuedRun(recording.info, recording.samples_uv, cues)


def _with_forehead(path: Path, options: ReadOptions, recording: Recording) -> Recording:
    """The forehead shows the rider's own blink, even if it is not to be played."""
    channels = recording.info.channels
    if set(FOREHEAD) & set(channels) or "=" in (options.channels or ""):
        return recording
    return read_recording(path, replace(options, channels=None), need=channels, optional=FOREHEAD)
