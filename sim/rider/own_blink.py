"""A person's own blink, averaged from the natural ones that their forehead shows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import butter, find_peaks, sosfiltfilt

from edge.channels import FOREHEAD
from edge.stream import Samples, StreamInfo

_BEFORE_S, _AFTER_S = 0.15, 0.2  # Round the peak.
_BAND_HZ = (0.5, 12.0)
_LEAST_UV, _LEAST_SPREADS = 60.0, 2.5
_WIDTH_S = (0.05, 0.3)  # At half height. A glance is wider, and a pop narrower.
_FEWEST = 5


@dataclass(frozen=True, eq=False)
class OwnBlink:
    """`shape_uv` is (channels, samples), and starts and ends at zero. It is the mean of `count`."""

    shape_uv: Samples
    count: int


def own_blink(info: StreamInfo, runs_uv: Sequence[Samples]) -> OwnBlink | None:
    """None if there is no forehead electrode, or it shows too few blinks."""
    row = next((info.channels.index(name) for name in FOREHEAD if name in info.channels), None)
    if row is None:
        return None
    # The wiring sets a blink's sign, and the wrong one finds only the dips beside the blinks.
    found = [
        [blink for run_uv in runs_uv for blink in _blinks(run_uv, row, sign, info.rate_hz)]
        for sign in (1, -1)
    ]
    blinks = max(found, key=lambda each: sum(np.ptp(blink[row]) ** 2 for blink in each))
    if len(blinks) < _FEWEST:
        return None
    mean_uv = np.mean(blinks, axis=0)
    baseline_uv = np.linspace(mean_uv[:, 0], mean_uv[:, -1], mean_uv.shape[1], axis=1)
    return OwnBlink(mean_uv - baseline_uv, len(blinks))


def _blinks(run_uv: Samples, row: int, sign: int, rate_hz: float) -> list[Samples]:
    before, after = round(_BEFORE_S * rate_hz), round(_AFTER_S * rate_hz)
    finite = np.isfinite(run_uv[row])
    if finite.sum() < 2 * rate_hz:
        return []
    filled_uv = np.where(finite, run_uv[row], np.median(run_uv[row, finite]))
    trace_uv = sign * sosfiltfilt(butter(2, _BAND_HZ, "band", fs=rate_hz, output="sos"), filled_uv)
    spread_uv = 1.48 * float(np.median(np.abs(trace_uv - np.median(trace_uv))))
    least_uv = max(_LEAST_UV, _LEAST_SPREADS * spread_uv)
    widths = tuple(width_s * rate_hz for width_s in _WIDTH_S)
    peaks, _ = find_peaks(trace_uv, least_uv, prominence=least_uv, width=widths, wlen=6 * after)
    gaps = np.diff(peaks, prepend=-after, append=trace_uv.size + before)
    alone = peaks[np.minimum(gaps[:-1], gaps[1:]) > before + after]
    cuts = (run_uv[:, peak - before : peak + after] for peak in alone)
    return [cut for cut in cuts if np.isfinite(cut).all()]
