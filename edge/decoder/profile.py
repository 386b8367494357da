"""Everything that training learns about one rider."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from edge.decoder.evidence import EvidenceRule
from edge.decoder.frontend import Design, WindowDesign
from edge.decoder.intent import Turn
from edge.decoder.question import AnswerRule
from edge.decoder.skill import Skill
from edge.settings.motion import WAYS_TO_STEER
from edge.signal.blink_model import BlinkModel, StopTest
from edge.stream import Samples, StreamInfo

__all__ = ["OperatingPoint", "Profile", "Validation", "fingerprint"]

_PATIENCE_S = 0.6
_OLD_FREE_HITS = 0.5


@dataclass(frozen=True)
class Validation:
    """The cued accuracy on held-out blocks of the calibration, and the verdict on it."""

    accuracy: float
    low: float  # the 95% confidence interval
    high: float
    chance: float  # what always answering the commoner side would score
    trials: int
    fit: bool
    verdict: str


@dataclass(frozen=True)
class OperatingPoint:
    """What thresholds of evidence did on held-out blocks of the calibration."""

    threshold: float  # of both sides in a version 1 profile, and else the lower one
    false_per_minute: float
    hit_rate: float
    wrong_rate: float
    median_latency_s: float = 0.0  # of the hits; 0 if there was none
    left_threshold: float | None = None
    right_threshold: float | None = None

    @property
    def thresholds(self) -> tuple[float, float]:
        """Left and right."""
        return self.left_threshold or self.threshold, self.right_threshold or self.threshold


@dataclass(frozen=True, eq=False)
class Profile:
    channels: tuple[str, ...]
    preset: str
    cell: str
    frontend: Design
    network: bytes = field(repr=False)  # an ONNX graph
    evidence: EvidenceRule
    operating_points: tuple[OperatingPoint, ...] = field(repr=False)  # the strictest last
    false_per_minute: float  # the budget, unless the settings give another
    validation: Validation
    rest_s: float  # how much rest the calibration held; with none, false rates are estimates
    seed: int = 0
    trained_on: tuple[str, ...] = ()  # the `fingerprint` of each recording
    blink_tuning: dict[str, float] = field(default_factory=dict)
    blink_models: tuple[BlinkModel, ...] = field(default=(), repr=False)
    stop_test: StopTest | None = None  # on every electrode that the calibration had
    central_stop_test: StopTest | None = None  # the same without the forehead, if it had that
    skill: Skill | None = None  # None in a version 1 profile
    switch_test: StopTest | None = None  # of the rider's switch, so on no channel
    answer_rule: AnswerRule = field(default_factory=AnswerRule)

    @classmethod
    def without_decoder(cls) -> "Profile":
        """For a rider who steers by the menu: it asks for no channel, and is yet to get blinks."""
        verdict = "No imagery was recorded, so this profile steers by the menu only."
        return cls(
            channels=(),
            preset="none",
            cell="none",
            frontend=WindowDesign(np.zeros((1, 1)), 1, 1, np.ones((1, 1))),
            network=b"",
            evidence=EvidenceRule(),
            operating_points=(OperatingPoint(1.0, 0.0, 0.0, 0.0),),
            false_per_minute=1.0,
            validation=Validation(0.0, 0.0, 0.0, 0.5, 0, False, verdict),
            rest_s=0.0,
        )

    @property
    def decodes(self) -> bool:
        """Whether it holds a decoder of imagery."""
        return bool(self.network)

    def stop_test_for(self, channels: Sequence[str]) -> StopTest | None:
        """The test that speaks for a headset with these channels: none that needed others."""
        tests = [test for test in (self.stop_test, self.central_stop_test) if test]
        worn = [test for test in tests if set(test.channels) <= set(channels)]
        return max(worn, key=lambda test: test.passed, default=None)

    @property
    def cv_accuracy(self) -> float:
        return self.validation.accuracy

    @property
    def fit_to_drive(self) -> bool:
        return self.validation.fit

    @property
    def steer(self) -> str:
        """The way of steering that is advised: free, asked or menu."""
        return self._skill().steer

    def can_steer(self, way: str) -> bool:
        """Say whether the rider has shown enough to steer a real chair in this way."""
        return way == "menu" or (self.fit_to_drive and way in self._skill().ways)

    @property
    def strong_side(self) -> Turn | None:
        """The imagery with which the rider could answer a menu, if there is one."""
        side = self._skill().strong_side
        return Turn(side) if side else None

    @property
    def outlook(self) -> str:
        """What the rider can expect, in plain words."""
        return self._skill().outlook

    def _skill(self) -> Skill:
        if self.skill and (self.fit_to_drive or self.skill.ways == ("menu",)):
            return self.skill
        if not self.fit_to_drive:
            outlook = "Steer by the menu, which needs no imagery."
            return Skill("menu", ("menu",), None, outlook)
        hits = self.operating_point().hit_rate
        outlook = (
            f"In its calibration, {hits:.0%} of tries turned the chair unasked, and "
            f"{self.cv_accuracy:.0%} of cued trials were right. Train again for more turns."
        )
        return Skill("free" if hits >= _OLD_FREE_HITS else "asked", WAYS_TO_STEER, None, outlook)

    def has_seen(self, info: StreamInfo, samples_uv: Samples) -> bool:
        """Say whether this recording, which has the profile's channels, was one that trained it."""
        return fingerprint(info, samples_uv, self.channels) in self.trained_on

    def operating_point(self, false_per_minute: float | None = None) -> OperatingPoint:
        """Return the point with the most hits within the budget, or else the strictest there is.

        The budget is a ceiling, not a target: a stricter point is taken while it costs no hit
        and little time.
        """
        budget = self.false_per_minute if false_per_minute is None else false_per_minute
        within = [point for point in self.operating_points if point.false_per_minute <= budget]
        if not within:
            return self.operating_points[-1]
        best = max(within, key=lambda point: point.hit_rate)
        slowest_s = best.median_latency_s + _PATIENCE_S
        return [
            point
            for point in within
            if point.hit_rate == best.hit_rate and point.median_latency_s <= slowest_s
        ][-1]


def fingerprint(info: StreamInfo, samples_uv: Samples, channels: Sequence[str]) -> str:
    """Name a recording by its samples, which tells nothing about the rider."""
    rows = [info.channels.index(name) for name in channels]
    return hashlib.sha256(samples_uv[rows].astype("<f4").tobytes()).hexdigest()[:16]
