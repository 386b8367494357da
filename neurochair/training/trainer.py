"""Training from start to finish."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from edge.channels import CENTRE, FOREHEAD
from edge.decoder import Profile
from edge.decoder.evidence import EvidenceRule
from edge.decoder.profile import fingerprint
from edge.errors import BadInput
from edge.stream import TICK_S
from neurochair.evaluation.advice import advise
from neurochair.evaluation.commands import leads_of
from neurochair.recordings import ReadOptions, Recording, read_recording
from neurochair.training.answers import fit_answers, score_answers
from neurochair.training.blinks import fit_blinks, stop_cues, with_blinks, with_channels
from neurochair.training.electrodes import (
    choose_electrodes,
    electrode_sets,
)
from neurochair.training.options import Progress, TrainingOptions
from neurochair.training.thresholds import operating_points, score_thresholds
from neurochair.training.tracks import REST, make_tracks
from neurochair.training.validation import validate

_log = logging.getLogger(__name__)

_LEAST_REST_S = 15.0
_OWN_SIDE = EvidenceRule(effort_share=0.5)  # a side's evidence is its own probability


def read_for_training(path: Path | str, options: ReadOptions) -> Recording:
    """Load the chosen channels, or else C3, Cz and C4, and the forehead too for a stop test."""
    if options.channels is not None:
        return read_recording(path, options)
    recording = read_recording(path, options, optional=(*CENTRE, *FOREHEAD))
    if _stops_alone(recording):
        return recording
    if not set(CENTRE) <= set(recording.info.channels):
        return read_recording(path, options, need=CENTRE)  # which says what is missing
    return recording if stop_cues(recording) else with_channels(recording, CENTRE)


def train_profile(
    recordings: Sequence[Recording],
    options: TrainingOptions | None = None,
    progress: Progress | None = None,
) -> Profile:
    """Train on cued recordings of one rider, oldest first. An unfit profile is still returned."""
    options = options or TrainingOptions()
    progress = progress or (lambda done, stage: None)
    if not recordings:
        raise BadInput("There is no recording to train on. Give at least one.")
    imagery = [each for each in recordings if not _stops_alone(each)]
    profile = _train_decoder(imagery, options, progress) if imagery else Profile.without_decoder()
    if any(map(stop_cues, recordings)):
        profile = with_blinks(profile, fit_blinks(recordings))
    return profile


def _stops_alone(recording: Recording) -> bool:
    return bool(stop_cues(recording)) and all(cue.label == "rest" for cue in recording.cues)


def _train_decoder(
    recordings: Sequence[Recording], options: TrainingOptions, progress: Progress
) -> Profile:
    sets = electrode_sets(recordings, options)
    if options.preset == "default":
        choice = choose_electrodes(recordings, sets, progress)
        channels, tracks = choice.channels, choice.tracks
    else:
        channels, tracks = sets[0], make_tracks(recordings, sets[0], progress)
    rest_s = TICK_S * sum(int((track.labels == REST).sum()) for track in tracks)
    has_rest = rest_s >= _LEAST_REST_S
    if not has_rest:
        _log.warning(
            "The recordings hold no rest, or too little, so the rate of false turns is only an "
            "estimate. Calibrate with rest before driving, or name it with --events LABEL=rest."
        )

    # Imported late: JAX takes a second to load, and bad input should be refused at once.
    from neurochair.training.default_recipe import train_default
    from neurochair.training.paper_recipe import train_paper

    if options.preset == "default":
        model, rule = train_default(tracks, choice.features, has_rest, options, progress), _OWN_SIDE
    else:  # these know no rest, so all their evidence is in the lead
        model, rule = train_paper(tracks, has_rest, options, progress), EvidenceRule()
    progress(0.92, "thresholds")
    profile = Profile(
        channels=channels,
        preset=options.preset,
        cell=options.cell,
        frontend=model.frontend,
        network=model.network,
        evidence=rule,
        operating_points=operating_points(tracks, model, rule, options.false_per_minute),
        false_per_minute=options.false_per_minute,
        validation=validate(tracks, leads_of(model.probabilities)),
        rest_s=rest_s,
        seed=options.seed,
        trained_on=tuple(fingerprint(each.info, each.samples_uv, channels) for each in recordings),
        answer_rule=fit_answers(tracks, model),
    )
    point = profile.operating_point()
    skill = advise(
        profile.fit_to_drive,
        profile.cv_accuracy,
        score_thresholds(tracks, model, rule, point.thresholds),
        score_answers(tracks, model, profile.answer_rule),
        point.false_per_minute if has_rest else None,
    )
    progress(1.0, "done")
    return replace(profile, skill=skill)
