"""A rider made of noise: a background, rhythms that fall with imagery, and blinks.

Real EEG is far harder to read. This rider shows that the parts work together, and says
nothing about how well a person will drive.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edge.channels import CENTRE
from edge.errors import BadInput
from edge.stream import RATE_HZ, Samples, StreamInfo
from sim.rider.eyelids import CENTRAL_UV, Eyelids, blink_spread
from sim.rider.wish import Wish

DEFAULT_SKILL = 0.9

_SETTLE_S = 0.3  # The time constant with which a rhythm falls and recovers.
_DEEPEST_FALL = 0.9
_REBOUND = 0.25  # The hemisphere that is not imagining idles harder.
_BACKGROUND_UV, _RHYTHM_UV = 6.0, 10.0
_PIECE_S = 8.0


@dataclass(frozen=True)
class CuedRun:
    """A calibration: samples (channels, n), and cues as (onset_s, duration_s, label)."""

    info: StreamInfo
    samples_uv: Samples
    cues: tuple[tuple[float, float, str], ...]


class SyntheticRider:
    """`skill` runs from 0, where imagery changes nothing, to 1.

    The same seed and wishes give the same samples, however they are asked for.
    """

    def __init__(
        self,
        seed: int = 0,
        skill: float = DEFAULT_SKILL,
        *,
        channels: Sequence[str] = CENTRE,
        rate_hz: float = RATE_HZ,
        blinks_per_minute: float = 15.0,
    ) -> None:
        if not 0.0 <= skill <= 1.0:
            raise BadInput(f"skill is {skill}. Make it from 0 to 1.")
        self.info = StreamInfo(tuple(channels), rate_hz)
        self._seed = seed
        self._random = np.random.default_rng(seed)
        self._eyelids = Eyelids(seed, rate_hz, blinks_per_minute)
        self._blink_uv = CENTRAL_UV * blink_spread(channels)
        self._mix = np.array([_hemispheres(channel) for channel in channels])
        fall, rise = 1.0 - _DEEPEST_FALL * skill, 1.0 + _REBOUND * skill
        # The right hand quietens the left hemisphere, which comes first.
        self._targets = {
            Wish.RIGHT: np.array([[fall], [rise]]),
            Wish.LEFT: np.array([[rise], [fall]]),
        }
        self._idle = np.ones((2, 1))
        self._gains = self._idle
        self._half = round(_PIECE_S * rate_hz / 2)
        self._noise = np.zeros((len(channels) + 3, 0))
        self._tail = self._piece()[:, self._half :]

    def samples(self, wish: Wish, n: int) -> Samples:
        """The next `n` samples, (channels, n) in µV, of a rider who holds `wish` through them."""
        if n == 0:
            return np.zeros((len(self.info.channels), 0))
        while self._noise.shape[1] < n:
            piece = self._piece()
            self._noise = np.hstack([self._noise, self._tail + piece[:, : self._half]])
            self._tail = piece[:, self._half :]
        noise, self._noise = self._noise[:, :n], self._noise[:, n:]
        target = self._targets.get(wish, self._idle)
        decay = np.exp(np.arange(1, n + 1) / (-_SETTLE_S * self.info.rate_hz))
        gains = target + (self._gains - target) * decay
        self._gains = gains[:, -1:]
        samples_uv: Samples = self._mix @ (gains * noise[:2]) + noise[2] + noise[3:]
        blinks = self._eyelids.wave(wish, n)
        return samples_uv if blinks is None else samples_uv + self._blink_uv * blinks

    def answer(self, blinks: int, shown_ago_s: float = 0.0) -> None:
        self._eyelids.answer(blinks, shown_ago_s)

    def calibration(self, trials_per_class: int = 20, trial_s: float = 4.0) -> CuedRun:
        """Left and right trials in random order, each after as long a rest."""
        order = np.random.default_rng([self._seed, 1]).permutation(2 * trials_per_class)
        turns = [Wish.LEFT if index % 2 else Wish.RIGHT for index in order]
        wishes = [wish for turn in turns for wish in (Wish.REST, turn)] + [Wish.REST]
        n = round(trial_s * self.info.rate_hz)
        length_s = n / self.info.rate_hz
        return CuedRun(
            self.info,
            np.hstack([self.samples(wish, n) for wish in wishes]),
            tuple((i * length_s, length_s, wish.value) for i, wish in enumerate(wishes)),
        )

    def _piece(self) -> Samples:
        """Windowed noise: the two rhythms, the shared background, and each channel's own."""
        n = 2 * self._half
        hz = np.fft.rfftfreq(n, 1.0 / self.info.rate_hz)
        rhythm = np.exp(-(((hz - 10.5) / 2.2) ** 2)) + 0.4 * np.exp(-(((hz - 21.0) / 4.5) ** 2))
        pink = (hz >= 0.5) / np.sqrt((hz + 1.0) * (1.0 + (hz / 45.0) ** 4))
        shapes = np.array([rhythm] * 2 + [pink] * (len(self.info.channels) + 1))
        sizes_uv = [_RHYTHM_UV] * 2 + [_BACKGROUND_UV] + [_BACKGROUND_UV * 0.6] * len(self._mix)
        shapes *= np.array(sizes_uv)[:, None] / np.sqrt(np.mean(shapes**2, axis=1, keepdims=True))
        white = np.fft.rfft(self._random.standard_normal((len(shapes), n)))
        # Sine windows that overlap by half keep the power of independent pieces constant.
        return np.fft.irfft(white * shapes, n) * np.sin(math.pi * (np.arange(n) + 0.5) / n)


def _hemispheres(channel: str) -> tuple[float, float]:
    """How much of the left and right motor rhythms a channel picks up."""
    near = 1.0 if channel in CENTRE else 0.5 if "C" in channel else 0.1
    if not channel[-1].isdigit():
        return 0.35 * near, 0.35 * near
    return (near, 0.1 * near) if int(channel[-1]) % 2 else (0.1 * near, near)
