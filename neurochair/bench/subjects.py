"""Finds PhysioNet's subjects in a folder, and calibrates each as a rider would be."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from edge.channels import CENTRE
from edge.decoder import Profile, load_profile, save_profile
from edge.errors import BadInput
from neurochair.bench.riders import Seat, cued_run, recorded_seat
from neurochair.recordings import Annotation, ReadOptions, Recording, read_recording
from neurochair.training import train_profile
from neurochair.training.blinks import with_channels
from sim.rider import Wish
from sim.rider.library import Library
from sim.rider.recorded import RecordedRider

_log = logging.getLogger(__name__)

_EVENTS = "T0=rest,T1=left,T2=right"
_TRAIN_RUNS, _DRIVE_RUNS = (3, 4, 7, 11), (8, 12, 1)
_STOPS, _STOP_S, _BETWEEN_STOPS_S = 14, 0.9, 7.0


@dataclass(frozen=True)
class Subject:
    name: str
    folder: Path

    def files(self, runs: tuple[int, ...]) -> list[Path]:
        return [self.folder / f"{self.name}R{run:02}.edf" for run in runs]


def find_subjects(folder: Path, only: list[str]) -> list[Subject]:
    """Those with every run, at any depth. `only`, unless it is empty, names those wanted."""
    if not folder.is_dir():
        raise BadInput(f"{folder}: there is no such folder. Give the one with the recordings.")
    found: dict[str, Subject] = {}
    for path in sorted(folder.rglob("S[0-9][0-9][0-9]R[0-9][0-9].edf")):
        subject = Subject(path.name[:4], path.parent)
        found.setdefault(subject.name, subject)
    subjects = []
    for name, subject in sorted(found.items()):
        if missing := [p.name for p in subject.files(_TRAIN_RUNS + _DRIVE_RUNS) if not p.is_file()]:
            _log.warning("%s is left out, for lack of %s.", name, ", ".join(missing))
        else:
            subjects.append(subject)
    if not subjects:
        raise BadInput(
            f"{folder}: it holds no whole subject of PhysioNet's motor imagery set. Each needs "
            "runs 1, 3, 4, 7, 8, 11 and 12, named as S001R01.edf is."
        )
    names = [subject.name for subject in subjects]
    if unknown := [name for name in only if name not in names]:
        raise BadInput(f"--only: {folder} has no {unknown[0]}. Choose from {', '.join(names)}.")
    return [subject for subject in subjects if not only or subject.name in only]


def seat_subject(subject: Subject, forehead: bool, kept_in: Path | None) -> Seat:
    """The profile learns from some runs, and the others drive. `kept_in` holds earlier profiles."""
    channels = (*CENTRE, "Fp1") if forehead else CENTRE
    kept = kept_in and kept_in / f"{subject.name}{'-Fp1' if forehead else ''}.profile"
    if kept and kept.exists():
        profile = load_profile(kept)
    else:
        profile = _calibrate(subject, channels)
        if kept:
            save_profile(profile, kept)
    options = ReadOptions(",".join(channels), _EVENTS)
    return recorded_seat(profile, subject.files(_DRIVE_RUNS), options)


def _calibrate(subject: Subject, channels: tuple[str, ...]) -> Profile:
    recordings = [
        read_recording(path, ReadOptions(events=_EVENTS), need=(*CENTRE, "Fp1"))
        for path in subject.files(_TRAIN_RUNS)
    ]
    library = Library.cut_from([cued_run(each) for each in recordings]).only(channels)
    worn = [with_channels(each, channels) for each in recordings]
    return train_profile([*worn, _stop_test(library)])


def _stop_test(library: Library) -> Recording:
    """The subjects recorded none, so it is their own blink, in threes, over their own rest."""
    rider, rate_hz = RecordedRider(library), library.info.rate_hz
    rest, stop = round(_BETWEEN_STOPS_S * rate_hz), round(_STOP_S * rate_hz)
    script = [(Wish.REST, rest), (Wish.STOP, stop)] * _STOPS + [(Wish.REST, rest)]
    samples_uv = np.hstack([rider.samples(wish, n) for wish, n in script])
    onsets_s = (((cue + 1) * rest + cue * stop) / rate_hz for cue in range(_STOPS))
    stops = tuple(Annotation(onset_s, _STOP_S, "blink_stop") for onset_s in onsets_s)
    return Recording("stop test", "simulated", library.info, samples_uv, stops)
