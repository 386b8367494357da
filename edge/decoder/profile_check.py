"""Checks a profile that came from a file, so that it cannot fail once the chair is moving."""

import numpy as np

from edge.decoder.beams import is_bare
from edge.decoder.frontend import BeamDesign, TangentDesign, WindowDesign
from edge.decoder.network import Network
from edge.decoder.profile import Profile
from edge.decoder.tangent import channel_groups, count_features
from edge.decoder.wavelets import CpuBank
from edge.errors import BadInput
from edge.settings.decoder import BUDGET_LIMITS
from edge.settings.motion import WAYS_TO_STEER
from edge.stream import RATE_HZ, TICK_S, TICK_SAMPLES

__all__ = ["check_profile"]


def check_profile(profile: Profile) -> None:
    """Raise ValueError, naming the part, unless every part is in range and the whole runs."""
    if skill := profile.skill:
        _require(skill.steer in skill.ways and set(skill.ways) <= set(WAYS_TO_STEER), "skill")
        _require(skill.strong_side in (None, "left", "right"), "skill")
    if not (profile.decodes or profile.channels):
        _require(not profile.validation.fit, "validation")
        _require(bool(profile.operating_points), "operating_points")
        return
    n_channels, design = len(profile.channels), profile.frontend
    _require(0 < n_channels == len(set(profile.channels)), "channels")
    _require(design.taps.ndim == 2 and 0 < design.taps.size <= 256 * RATE_HZ, "taps")
    if isinstance(design, WindowDesign):
        _check_window(design, n_channels)
    else:
        _check_readout(design, n_channels)
    thresholds = [
        each for point in profile.operating_points for each in (point.threshold, *point.thresholds)
    ]
    _require(min(thresholds, default=0) > 0, "operating_points")
    _require(0 < profile.answer_rule.last_s <= profile.answer_rule.early_s, "answer_rule")
    _require(BUDGET_LIMITS[0] <= profile.false_per_minute <= BUDGET_LIMITS[1], "false_per_minute")
    rule = profile.evidence
    _require(rule.memory_s >= TICK_S and 0 <= rule.repeat_share <= 1, "evidence")
    _require(0 <= rule.pause_s <= rule.repeat_s <= 60 and 0 <= rule.effort_share <= 0.5, "evidence")
    score = profile.validation
    _require(0 <= score.low <= score.accuracy <= score.high <= 1, "validation")
    _require(score.low > score.chance or not score.fit, "validation")
    coefficients = CpuBank(design.taps, n_channels)(np.ones((n_channels, TICK_SAMPLES)))
    inputs = design.start(n_channels)(coefficients, False)
    try:
        network = Network(profile.network, "cpu")
        network(inputs)
        probabilities = network(inputs)
    except BadInput:  # ONNX Runtime will not load, which is no fault of the profile
        raise
    except Exception as error:  # ONNX Runtime's errors share no narrower base
        raise ValueError("its network does not run") from error
    _require(len(probabilities) == 3 and abs(sum(probabilities) - 1) < 1e-3, "network")


def _check_readout(design: BeamDesign | TangentDesign, n_channels: int) -> None:
    readout = design.readout
    _require(len(design.taps) % 2 == 0 and design.smoothing_s >= TICK_S, "frontend")
    n_bands, n_axes = len(design.taps) // 2, len(readout.precision)
    n_features = count_features(n_channels, n_bands)
    if isinstance(design, BeamDesign):
        n_groups, size = channel_groups(n_channels).shape
        _require(design.whiteners.shape == (n_groups, n_bands, size, size, 2), "channels")
        n_features = len(is_bare(n_channels, n_bands))
    _require(readout.reference.shape == (n_features,), "channels")
    _require(readout.weights.shape == (n_features, n_axes + n_channels), "weights")
    _require(readout.gain_effects.shape == (n_channels, n_axes), "gain_effects")
    _require(readout.class_means.shape == (3, n_axes), "class_means")
    _require(readout.precision.shape == (n_axes, n_axes), "precision")
    pace = readout.adaptation
    _require(1 <= pace.gain_s <= 600 and pace.drift_s >= 1 and pace.prior_s >= 0, "adaptation")


def _check_window(design: WindowDesign, n_channels: int) -> None:
    _require(design.stride in (1, 2, 4, 8) and 0 < design.count <= 8 * RATE_HZ, "frontend")
    _require(design.scale_uv.shape == (n_channels, len(design.taps)), "channels")
    _require(bool((design.scale_uv > 0).all()), "scale_uv")


def _require(holds: bool, part: str) -> None:
    if not holds:
        raise ValueError(f"'{part}' does not fit the rest, or is out of range")
