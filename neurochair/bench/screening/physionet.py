"""Which runs of the PhysioNet EEG Motor Movement/Imagery set are which."""

from collections.abc import Sequence
from pathlib import Path

from edge.errors import BadInput
from neurochair.recordings import ReadOptions, Recording, read_recording

EVENTS = "T0=rest,T1=left,T2=right"
IMAGINED = (4, 8, 12)
EXECUTED = (3, 7, 11)
BASELINE = (1,)


def runs_in(folder: Path) -> Path:
    """`folder` holds the runs, or all the public recordings as the other benches take them."""
    return folder / "physionet" if (folder / "physionet").is_dir() else folder


def subjects(folder: Path) -> list[str]:
    found = sorted(path.name[:4] for path in folder.glob("S???R04.edf"))
    if not found:
        raise BadInput(f"{folder}: it has no file like S042R04.edf. Give the PhysioNet folder.")
    return found


def paths(folder: Path, subject: str, runs: Sequence[int]) -> list[str]:
    return [str(folder / f"{subject}R{run:02}.edf") for run in runs]


def read(folder: Path, subject: str, runs: Sequence[int]) -> list[Recording]:
    return [read_recording(p, ReadOptions(events=EVENTS)) for p in paths(folder, subject, runs)]
