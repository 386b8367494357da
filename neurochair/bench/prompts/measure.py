"""Finds the riders in a folder of public recordings, and runs each trial on each."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from edge.channels import CENTRE
from edge.errors import BadInput
from edge.stream import StreamInfo
from neurochair.bench.parallel import run_all
from neurochair.bench.prompts import trials
from neurochair.bench.prompts.sitter import Person
from neurochair.bench.prompts.trials import Figures
from neurochair.recordings import ReadOptions, read_recording

PARTS = ("menu", "central", "go", "central-go", "starts", "frights", "central-frights", "unasked")
WITH_FP1 = ("Fp1", *CENTRE)
_NOBODY = ("foreheads/*.bdf", "blinks/frontal_*.bdf", "physionet*/*.edf")

Table = dict[str, dict[str, Figures]]


def measure_prompts(
    folder: Path,
    parts: Collection[str],
    runs: Sequence[int],
    tries: int,
    seed: int,
    jobs: int | None,
) -> Table:
    """A table for each part, with a row for each rider or each set of recordings."""
    blinks = sorted(folder.glob("spliced/*_blink.csv"))
    if not blinks:
        raise BadInput(f"{folder}: it has no spliced/*_blink.csv. Give the public data's folder.")
    by_rider = {
        "menu": (trials.menu, WITH_FP1),
        "central": (trials.menu, CENTRE),
        "go": (trials.go_and_stop, WITH_FP1),
        "central-go": (trials.go_and_stop, CENTRE),
        "starts": (trials.false_starts, WITH_FP1),
        "frights": (trials.frights, WITH_FP1),
        "central-frights": (trials.frights, CENTRE),
    }
    tasks: list[tuple[str, str, Callable[[], Figures]]] = [
        (part, path.name[:4], partial(_with_person, trial, path, channels, runs, tries, seed))
        for part, (trial, channels) in by_rider.items()
        for path in blinks
        if part in parts
    ]
    tasks += [
        (f"unasked, parking {word}", pattern.partition("/")[0].strip("*"), task)
        for word, park in (("off", False), ("on", True))
        for pattern in _NOBODY
        for task in (partial(_unasked, path, park, seed) for path in sorted(folder.glob(pattern)))
        if "unasked" in parts
    ]
    sums: dict[str, dict[str, Counter[str]]] = {}
    results = run_all([task for *_, task in tasks], jobs, "trial")
    for (part, row, _), figures in zip(tasks, results, strict=True):
        sums.setdefault(part, {}).setdefault(row, Counter()).update(figures)
    return {part: {row: dict(each) for row, each in rows.items()} for part, rows in sums.items()}


def load_person(blink_path: Path, channels: Sequence[str], runs: Sequence[int]) -> Person:
    name, folder = blink_path.name[:4], blink_path.parents[1]
    paths = [path for run in runs for path in folder.glob(f"physionet*/{name}R{run:02}.edf")]
    if not paths:
        raise BadInput(f"{folder}: it has none of those runs of {name}. Fetch them from PhysioNet.")
    recordings = [read_recording(path, ReadOptions(",".join(channels))) for path in paths]
    # The files end in zeros, which would pass for a dead headset.
    backgrounds = [each.samples_uv[:, each.samples_uv.any(axis=0)] for each in recordings]
    table = np.genfromtxt(blink_path, delimiter=",", names=True)
    info = StreamInfo(tuple(channels), recordings[0].info.rate_hz)
    return Person(name, info, np.hstack(backgrounds), np.array([table[c] for c in channels]))


def _with_person(
    trial: Callable[[Person, int, int], Figures],
    blink_path: Path,
    channels: Sequence[str],
    runs: Sequence[int],
    tries: int,
    seed: int,
) -> Figures:
    return trial(load_person(blink_path, channels, runs), tries, seed)


def _unasked(path: Path, park: bool, seed: int) -> Figures:
    recording = read_recording(path, optional=WITH_FP1)
    return trials.unasked(recording.info, recording.samples_uv, park, seed)
