"""The riders' folders: one for each code, holding that rider's calibrations and profiles."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path

from edge.channels import CENTRE
from edge.decoder import load_profile
from edge.errors import BadInput
from edge.settings import Settings
from edge.settings.console import CalibrationSettings
from edge.settings.rider import Own, checked, load_own, rider_code, save_own
from neurochair.calibration.curve import BlockScore, load_scores
from neurochair.calibration.schedule import ARROWS
from neurochair.calibration.verdict import missed_stops
from neurochair.recordings import read_recording

__all__ = ["Riders", "SavedProfile", "imagery_of", "profile_name", "rider_code"]

ENOUGH_TRIALS = 280  # of earlier days: older ones add little, and training must stay short

_FEWEST_A_SIDE = 4
_STAMP = "%Y-%m-%dT%H%M%SZ"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SavedProfile:
    path: Path
    made: datetime
    fit_to_drive: bool
    cv_accuracy: float
    missed_stops: int
    steer: str
    stop_tested: bool
    has_imagery: bool


def profile_name(path: str | Path) -> str:
    return Path(path).stem


def imagery_of(path: str | Path) -> str:
    """What the rider imagined, which a calibration keeps in its files' names."""
    return "hands-feet" if profile_name(path).endswith("hands-feet") else "hands"


class Riders:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def codes(self) -> list[str]:
        return sorted(path.name for path in self._folder.glob("*") if _is_rider(path))

    def add(self, code: str) -> Path:
        """The rider's folder, made if need be, and private to this user."""
        folder = self._folder / rider_code(code)
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise BadInput(
                f"{folder}: {error.strerror}. Run as the drive service's user, or set riders_dir "
                "under [console] to a folder that this user can write."
            ) from None
        return folder

    def settings(self, code: str, chair: Settings) -> Own:
        """What this rider has in place of the chair's settings."""
        return load_own(chair, self._folder / rider_code(code))

    def save_settings(self, code: str, given: object, chair: Settings) -> Own:
        """Replace all of a rider's own settings. They hold from the next `use_profile`."""
        own = checked(chair, given)
        save_own(own, self.add(code))
        return own

    def new_recording(self, code: str, name: str) -> Path:
        """Where to keep a calibration that begins now. Its profile goes beside it."""
        folder, now = self.add(code), datetime.now(timezone.utc)
        while any(folder.glob(f"{now:{_STAMP}}-*")):  # with no clock battery, a time comes twice
            now += timedelta(seconds=1)
        return folder / f"{now:{_STAMP}}-{name}.bdf"

    def profiles(self, code: str) -> list[SavedProfile]:
        """Newest first. A profile that was copied into the folder by hand counts too."""
        found = []
        for path in (self._folder / rider_code(code)).glob("*.profile"):
            try:
                profile, missed = load_profile(path), missed_stops(path)
            except BadInput as error:
                _log.warning("%s", error)
                continue
            tested = any(test and test.passed for test in (profile.stop_test, profile.switch_test))
            scores = profile.fit_to_drive, profile.cv_accuracy, missed
            found.append(
                SavedProfile(path, _made(path), *scores, profile.steer, tested, profile.decodes)
            )
        return sorted(found, key=lambda saved: saved.made, reverse=True)

    def earlier(self, code: str, imagery: str, channels: Sequence[str] = ()) -> dict[Path, int]:
        """The latest recordings that a new day can start from, oldest first, with their trials.

        One that a power cut left with no profile counts too.
        """
        needed = set(CENTRE if set(channels) >= set(CENTRE) else channels)
        found: dict[Path, int] = {}
        for path in sorted((self._folder / rider_code(code)).glob(f"*Z-{imagery}.bdf"))[::-1]:
            if sum(found.values()) >= ENOUGH_TRIALS:
                break
            try:
                recording = read_recording(path)
            except BadInput as error:
                _log.warning("%s", error)
                continue
            sides = [sum(cue.label == side.value for cue in recording.cues) for side in ARROWS]
            if min(sides) >= _FEWEST_A_SIDE and needed <= set(recording.info.channels):
                found[path] = sum(sides)
        return dict(reversed(found.items()))

    def returning(self, code: str, imagery: str) -> bool:
        return bool(self.earlier(code, imagery))

    def trials_needed(self, code: str, settings: CalibrationSettings) -> int:
        """A whole calibration, less what earlier days hold, but at least a returning rider's."""
        held = sum(self.earlier(code, settings.imagery).values())
        return min(settings.trials, max(settings.return_trials, settings.trials - held + held % 2))

    def curve(self, code: str, imagery: str | None = None) -> list[BlockScore]:
        """Every scored block, oldest first. With no `imagery`, of the latest that was trained."""
        folder = self._folder / rider_code(code)
        paths = sorted(folder.glob("*.blocks.json"))
        days = [folder / path.name.replace(".blocks.json", ".bdf") for path in paths]
        wanted = imagery or (days and imagery_of(days[-1]))
        return [score for day in days if imagery_of(day) == wanted for score in load_scores(day)]


def _is_rider(folder: Path) -> bool:
    try:
        return folder.is_dir() and rider_code(folder.name) == folder.name
    except BadInput:
        return False


def _made(path: Path) -> datetime:
    """The name is asked first, because restoring a backup changes every file's time."""
    try:
        return datetime.strptime(path.name[:18], _STAMP).replace(tzinfo=timezone.utc)
    except ValueError:
        return datetime.fromtimestamp(path.stat().st_mtime, timezone.utc)
