"""Cuts cued recordings into the stretches that a `RecordedRider` plays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, sosfiltfilt

from edge.channels import FOREHEAD
from edge.errors import BadInput
from edge.stream import Samples, StreamInfo
from sim.rider.eyelids import blink_spread, usual_blink_uv
from sim.rider.own_blink import OwnBlink, own_blink
from sim.rider.synthetic import CuedRun
from sim.rider.wish import Wish

CLASSES = (Wish.REST, Wish.LEFT, Wish.RIGHT)

_SHORTEST_S, _LONGEST_S = 2.0, 8.0
_BACKGROUND_HZ = (2.0, 6.0)
_SLOW_HZ = 7.0  # Below the rhythms that imagery changes.
_SAME_LEVEL = 1.25


@dataclass(frozen=True)
class Stretch:
    """EEG from a cue's onset, and the class that was cued just before it."""

    samples_uv: Samples
    after: Wish | None


@dataclass(frozen=True)
class Library:
    """`blink` counts 0 if it is not the rider's own. `slow_gains` has one for each run."""

    info: StreamInfo
    stretches: dict[Wish, list[Stretch]]
    blink: OwnBlink
    slow_gains: tuple[float, ...]

    @property
    def blink_uv(self) -> float:
        """A blink's size at C3 and C4."""
        return float(np.abs(_central(self.blink.shape_uv, self.info)).max())

    def only(self, channels: Sequence[str]) -> "Library":
        """The same rider, wearing fewer electrodes."""
        rows = [self.info.channels.index(name) for name in channels]
        stretches = {
            wish: [Stretch(each.samples_uv[rows], each.after) for each in stretches]
            for wish, stretches in self.stretches.items()
        }
        blink = OwnBlink(self.blink.shape_uv[rows], self.blink.count)
        return Library(
            replace(self.info, channels=tuple(channels)), stretches, blink, self.slow_gains
        )

    def distinct_s(self, wish: Wish) -> float:
        return sum(s.samples_uv.shape[1] for s in self.stretches[wish]) / self.info.rate_hz

    @classmethod
    def cut_from(cls, runs: Sequence[CuedRun]) -> "Library":
        """The runs must share their channels and rate.

        A background that doubled at every join would pass for blinking, though neither run does
        alone. So a run whose slow waves are out of line has them scaled to the others' level,
        except at the forehead, where they are its natural blinks.
        """
        info = runs[0].info
        cuts = [_cut(run) for run in runs]
        found = {wish for cut in cuts for wish, _ in cut}
        if missing := [wish.value for wish in CLASSES if wish not in found]:
            raise BadInput(
                f"there is no whole {' or '.join(missing)} cue of {_SHORTEST_S:g} s or more, and a "
                "pilot needs left, right and rest. Add a recording, or name cues with --events."
            )
        levels_uv = [[_background_uv(s.samples_uv, info) for _, s in cut] for cut in cuts]
        usual_uv = float(np.median([level_uv for run in levels_uv for level_uv in run]))
        ratios = [usual_uv / float(np.median(run)) if run else 1.0 for run in levels_uv]
        gains = tuple(1.0 if 1 / _SAME_LEVEL < ratio < _SAME_LEVEL else ratio for ratio in ratios)
        slow = butter(4, _SLOW_HZ, fs=info.rate_hz, output="sos")
        scaled = np.array([[name not in FOREHEAD] for name in info.channels])
        stretches: dict[Wish, list[Stretch]] = {wish: [] for wish in CLASSES}
        for cut, gain in zip(cuts, gains, strict=True):
            for wish, stretch in cut:
                change_uv = (gain - 1.0) * scaled * sosfiltfilt(slow, stretch.samples_uv)
                stretches[wish].append(Stretch(stretch.samples_uv + change_uv, stretch.after))
        blink = own_blink(info, [run.samples_uv for run in runs])
        blink = blink or OwnBlink(usual_blink_uv(info.channels, info.rate_hz), 0)
        return cls(info, stretches, blink, gains)


def _central(samples_uv: Samples, info: StreamInfo) -> Samples:
    """One trace, in which blinks are as large as they would be at C3 and C4."""
    spread = blink_spread(info.channels)[:, 0]
    central = np.abs(spread - 1.0) == np.abs(spread - 1.0).min()
    return np.asarray(samples_uv[central].mean(axis=0) / spread[central].mean())


def _background_uv(samples_uv: Samples, info: StreamInfo) -> float:
    """The rms in the band of blinking."""
    band = butter(2, _BACKGROUND_HZ, "bandpass", fs=info.rate_hz, output="sos")
    return max(float(sosfiltfilt(band, _central(samples_uv, info)).std()), 1e-6)


def _cut(run: CuedRun) -> list[tuple[Wish, Stretch]]:
    rate_hz, found = run.info.rate_hz, []
    # Offsets and drift differ between stretches, and would make a step at every join.
    drift = butter(2, 0.5, "highpass", fs=rate_hz, output="sos")
    finite = np.isfinite(run.samples_uv)
    offsets_uv = np.median(np.where(finite, run.samples_uv, 0.0), axis=1, keepdims=True)
    if finite.shape[1] < _SHORTEST_S * rate_hz:
        return []
    filled_uv = np.where(finite, run.samples_uv, offsets_uv)
    level_uv = sosfiltfilt(drift, filled_uv)
    # Some recorders pad a file's end with a constant, which is no more EEG than a gap is.
    real = np.asarray(finite.all(axis=0) & np.diff(filled_uv, prepend=np.inf).any(axis=0))
    after = None
    for onset_s, duration_s, label in sorted(run.cues):
        wish, parts = Wish(label), math.ceil(duration_s / _LONGEST_S)
        for part in range(parts):
            first, end = (
                round((onset_s + duration_s * p / parts) * rate_hz) for p in (part, part + 1)
            )
            first = max(first, 0)
            end = first + len(np.trim_zeros(real[first:end], "b"))
            if end - first >= _SHORTEST_S * rate_hz and finite[:, first:end].all():
                found.append((wish, Stretch(level_uv[:, first:end], after)))
            after = wish
    return found
