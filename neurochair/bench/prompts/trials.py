"""What is tried with each rider. Every trial goes through `Ride`."""

import math
from statistics import median

import numpy as np
from scipy import signal

from edge.stream import Samples, StreamInfo
from neurochair.bench.prompts.sitter import BEAT_S, STEP_S, Person, Sitter, moves
from sim import Ride

Figures = dict[str, float]

MOTIONS = ("forward", "left", "right", "back")
WISHES = (*MOTIONS, *MOTIONS[:3], "park", "call")
PATIENCE_S = 30.0
GO_BLINKS = 11
_SETTLE_S = 10.0


def menu(person: Person, tries: int, seed: int) -> Figures:
    """Wishes come 0.5 to 5 s after standstill; forward and turns twice as often as the rest."""
    sitter, times_s, wrong = Sitter(person, seed, "menu"), [], 0
    sitter.sit(_SETTLE_S)
    for _ in range(tries):
        sitter.stand()
        if sitter.view.state == "parked":  # waking is a wish of its own
            sitter.until(lambda view: view.state == "ready", PATIENCE_S, "wake")
        sitter.issued.clear()
        sitter.sit(sitter.random.uniform(0.5, 5))
        wish, began_s = sitter.random.choice(WISHES), sitter.view.time_s
        sitter.until(lambda view: set(view.issued) - {"stop"}, PATIENCE_S, wish)
        orders = [order for order in sitter.issued if order != "stop"]
        wrong += any(order != wish for order in orders)
        times_s.append(sitter.view.time_s - began_s if orders == [wish] else math.inf)
        sitter.sit(0.5 if orders else 3)  # an answer may be on its way when patience ends
    obeyed = sum(map(math.isfinite, times_s))
    return {"obeyed": obeyed / tries, "wrong": wrong / tries, "median_s": median(times_s)}


def go_and_stop(person: Person, tries: int, seed: int) -> Figures:
    """In free steering, from parked or ready: a burst and its answer, then a stop at full speed."""
    sitter, obeyed, stops_m = Sitter(person, seed, "free", park=True), 0, []
    sitter.sit(_SETTLE_S)
    for _ in range(tries):
        sitter.stand()
        sitter.sit(sitter.random.uniform(3, 5))
        burst_s = sitter.blink(GO_BLINKS, beat_s=sitter.random.uniform(*BEAT_S))
        if not sitter.until(lambda view: "forward" in view.issued, burst_s + 10, "forward"):
            continue
        obeyed += 1
        sitter.sit(sitter.random.uniform(2, 3))
        if sitter.view.state == "forward" and sitter.view.speed_mps > 0.38:
            stops_m.append(_stop(sitter))
    return {"gos_obeyed": obeyed / tries, "stop_m": median(stops_m) if stops_m else math.nan}


def _stop(sitter: Sitter) -> float:
    """From the beginning of the first blink, blinking until the chair stands."""
    gone_m = next_s = 0.0
    while moves(sitter.view):
        if sitter.view.time_s + STEP_S > next_s:
            now_s = sitter.view.time_s
            next_s = now_s + sitter.blink(1, max(0.0, next_s - now_s))
        before_mps = sitter.view.speed_mps
        gone_m += STEP_S * (before_mps + sitter.step().speed_mps) / 2
    return gone_m


def false_starts(person: Person, tries: int, seed: int) -> Figures:
    """Of `tries` each, half in free steering and half by menu. The rider answers nothing."""
    starts = {"urgent_starts": 0, "wave_starts": 0}
    for steer in ("free", "menu"):
        sitter = Sitter(person, seed, steer)
        sitter.sit(_SETTLE_S)
        for kind in [*starts] * (tries // 2):
            sitter.until(lambda view: view.state == "ready" and not moves(view), 30)
            sitter.issued.clear()
            seconds, draw = sitter.random.uniform(2, 7), sitter.random.uniform
            if kind == "urgent_starts":
                beat_s = draw(0.22, 0.42)
                sitter.blink(round(seconds / beat_s), beat_s=beat_s)
            else:
                sitter.add(_wave(sitter, person.info, seconds))
            sitter.sit(seconds + 6)
            starts[kind] += bool(set(sitter.issued) & set(MOTIONS))
    return {"tries": tries // 2 * 2, **starts}


def frights(person: Person, tries: int, seed: int) -> Figures:
    """In free steering: a burst that may pass for a go, then three stops. No prompt is heeded."""
    sitter, starts = Sitter(person, seed, "free", park=True), 0
    draw = sitter.random.uniform
    for _ in range(tries):
        sitter.stand()
        sitter.sit(_SETTLE_S)
        sitter.issued.clear()
        for count in (GO_BLINKS, 3, 3, 3):
            sitter.sit(sitter.blink(count, beat_s=draw(0.25, 0.4)) + draw(0.5, 2))
        sitter.sit(2)
        starts += bool(set(sitter.issued) & set(MOTIONS))
    return {"tries": tries, "starts": starts}


def _wave(sitter: Sitter, info: StreamInfo, seconds: float) -> Samples:
    """A sine or a band of noise from 1 to 8 Hz, on every electrode, as from tremor or a jolt."""
    draw = sitter.random.uniform
    hz, times_s = draw(1, 8), np.arange(round(seconds * info.rate_hz)) / info.rate_hz
    wave = np.sin(2 * np.pi * hz * times_s)
    if draw(0, 1) < 0.5:
        band = signal.butter(2, (hz / 1.5, hz * 1.5), "band", fs=info.rate_hz, output="sos")
        noise = np.random.default_rng(sitter.random.getrandbits(32)).normal(size=len(times_s))
        wave = signal.sosfilt(band, noise)
    frontal = draw(1, 4)  # from the same everywhere, to spread as a blink is
    gains = [frontal if name.startswith("Fp") else 1.0 for name in info.channels]
    return np.outer(gains, wave * draw(20, 100) / wave.std())


def unasked(info: StreamInfo, samples_uv: Samples, park: bool, seed: int) -> Figures:
    """A recording of someone who answers nothing, under the menu."""
    ride, chunk = Ride(info.channels, info.rate_hz, steer="menu", park=park, seed=seed), 4096
    issued = [
        order
        for start in range(0, samples_uv.shape[1], chunk)
        for order in ride.step(samples_uv[:, start : start + chunk]).issued
    ]
    return {
        "hours": samples_uv.shape[1] / info.rate_hz / 3600,
        "motions": sum(order in MOTIONS for order in issued),
        "other_orders": sum(order in ("park", "call") for order in issued),
    }
