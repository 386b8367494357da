"""Chooses the electrodes to decode, by how well each set does on held-out blocks."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from edge.channels import CENTRE, FOREHEAD
from edge.errors import BadInput
from neurochair.recordings import Recording
from neurochair.training.blinks import with_channels
from neurochair.training.features import Features
from neurochair.training.options import Progress, TrainingOptions
from neurochair.training.tracks import N_BLOCKS, UNKNOWN, Track, make_tracks

_NEIGHBOURS = ("FC3", "FC4", "CP3", "CP4")
_SPAN_TICKS = 40
# More electrodes must be fitted and kept working on every drive, so they have to earn their place.
_ERROR_SHARE, _ERROR_MARGIN = 0.9, 0.005
_LEAST_USABLE = 0.9  # of what the smaller set could use


@dataclass(frozen=True, eq=False)
class Choice:
    channels: tuple[str, ...]
    tracks: list[Track]
    features: Features


def electrode_sets(
    recordings: Sequence[Recording], options: TrainingOptions
) -> list[tuple[str, ...]]:
    """Return the sets to try, smallest first. With C3, Cz and C4 there, that is the first."""
    if options.channels:
        return [options.channels]
    first = recordings[0].info.channels
    shared = [name for name in first if all(name in each.info.channels for each in recordings)]
    if not set(CENTRE) <= set(shared):
        return [decodable(first)]  # a file that lacks one of these is then named
    near = (*CENTRE, *(name for name in _NEIGHBOURS if name in shared))
    every = decodable(shared)
    sets = [every if set(each) == set(every) else each for each in (CENTRE, near, every)]
    if options.preset != "default":
        return [every]
    return sets[:1] if options.quick else list(dict.fromkeys(sets))


def decodable(channels: Sequence[str]) -> tuple[str, ...]:
    """The forehead is for blinks: a decoder that saw it could learn to steer by the eyes."""
    return tuple(name for name in channels if name not in FOREHEAD) or tuple(channels)


def choose_electrodes(
    recordings: Sequence[Recording], sets: Sequence[tuple[str, ...]], progress: Progress
) -> Choice:
    """A bad electrode spoils only the sets that hold it."""
    best = _prepare(recordings, sets[0], progress)
    for channels in sets[1:]:
        progress(0.25, "electrodes")
        try:
            wider = _prepare(recordings, channels, lambda done, stage: None)
        except BadInput:
            continue
        if (
            _usable_ticks(wider) >= _LEAST_USABLE * _usable_ticks(best)
            and held_out_error(wider) < _ERROR_SHARE * held_out_error(best) - _ERROR_MARGIN
        ):
            best = wider
    return best


def held_out_error(choice: Choice) -> float:
    """Return how often a few seconds would be mistaken, on average over the pairs of classes.

    It comes from the distance between the classes, which is far steadier than a count of trials.
    """
    blocks = np.concatenate([track.blocks for track in choice.tracks])
    labels = np.concatenate([track.labels for track in choice.tracks])
    axes = np.vstack([choice.features.axes(block)[blocks == block] for block in range(N_BLOCKS)])
    runs = np.split(np.arange(len(labels)), np.flatnonzero(np.diff(labels)) + 1)
    spans = [
        span
        for run in runs
        if labels[run[0]] != UNKNOWN and 2 * len(run) > _SPAN_TICKS
        for span in np.array_split(run, round(len(run) / _SPAN_TICKS))
    ]
    classes = np.array([labels[span[0]] for span in spans])
    points = np.array([axes[span].mean(axis=0) for span in spans]).reshape(-1, 2)
    errors = []
    for a, b in itertools.combinations(sorted(set(classes.tolist())), 2):
        # The read-out's own direction, so that classes which lie the wrong way round count as lost.
        along = points[:, 0] if b == 1 else -points[:, 1]
        first, second = along[classes == a], along[classes == b]
        spread = np.sqrt((first.var() + second.var()) / 2) + 1e-9
        errors.append(stats.norm.sf((second.mean() - first.mean()) / spread / 2))
    return float(np.mean(errors or [0.5]))


def _prepare(
    recordings: Sequence[Recording], channels: tuple[str, ...], progress: Progress
) -> Choice:
    worn = (*channels, *FOREHEAD)
    kept = [
        with_channels(r, [name for name in r.info.channels if name in worn]) for r in recordings
    ]
    tracks = make_tracks(kept, channels, progress)
    progress(0.2, "wavelet features")
    return Choice(channels, tracks, Features(tracks, channels))


def _usable_ticks(choice: Choice) -> int:
    return sum(int((track.labels != UNKNOWN).sum()) for track in choice.tracks)
