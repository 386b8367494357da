"""Fits one site's detector to a rider: their background, polarity, size, pace and threshold."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist, median
from typing import Any

import numpy as np

from edge.blinks import GestureSettings, centre, forehead
from edge.blinks.events import Pulse
from edge.blinks.gestures import STOP_REPEAT_S
from edge.blinks.stops import CENTRAL, FRONTAL, Stops
from edge.signal.blink_model import QUICKEST_PACE, BlinkModel
from neurochair.training.blink_takes import Take, Tally

__all__ = ["Survey", "fit_site", "survey"]

FALSE_COST = 0.075  # the share of stops heard that one false stop a minute is worth
_LISTENING = 1.35  # sensitivity: low enough for every threshold that is tried
_CAUTIONS = [round(0.75 + 0.05 * step, 2) for step in range(16)]
_SPREAD = 0.22  # of a rider's stops about their middling one, as a share of it
_AMPLE_S = 120.0  # of background, before the threshold may go below the usual one
_SEEN_SHARE = 0.3  # if fewer cues are heard, what they hold may be no blinks at all
_FEWEST_BLINKS = 9
_ONE_SIDED = 1.125
_REPORTED_S = 0.2  # after a pulse's peak


@dataclass(frozen=True)
class Survey:
    """What a site saw, without learning from any cue: its background, and each take's pulses."""

    model: BlinkModel
    pulses: list[list[Pulse]]


def survey(takes: Sequence[Take], channels: tuple[str, ...], frontal: bool) -> Survey:
    model = BlinkModel(channels, frontal)
    if not frontal:
        sites = [_listen(take, model)[0] for take in takes if take.site(frontal) == channels]
        learnt = [site.filter.covariance for site in sites if isinstance(site, centre.Centre)]
        model = replace(model, covariance=np.mean(learnt, axis=0).round(9))
    heard = [_listen(take, model) for take in takes]
    level_uv = median([level_uv for _, _, each in heard for level_uv in each] or [0.0])
    votes = sum(site.sign for site, _, _ in heard if site)
    model = replace(model, background_uv=round(level_uv, 2), sign=(votes > 0) - (votes < 0))
    return Survey(model, [pulses for _, pulses, _ in heard])


def fit_site(takes: Sequence[Take], seen: Survey, settings: GestureSettings) -> BlinkModel:
    """Learn from what is in each take's scope."""
    model, pulses = seen.model, seen.pulses

    def tally(**changes: Any) -> Tally:
        tried, pairs = replace(model, **changes), zip(takes, pulses, strict=True)
        return sum((take.tally(_stops_s(each, tried, settings)) for take, each in pairs), Tally())

    up_uv, down_uv = (_height_uv(_cued(takes, pulses, sign)) for sign in (1, -1))
    if not model.frontal and max(up_uv, down_uv) > _ONE_SIDED * min(up_uv, down_uv):
        model = replace(model, sign=1 if up_uv > down_uv else -1)
    keenest = tally(caution=_CAUTIONS[0])
    if keenest.heard < max(1, _SEEN_SHARE * keenest.cued):
        return seen.model
    sign = model.sign or (1 if up_uv < down_uv else -1)  # if in doubt, expect the lesser
    if not model.frontal:
        model = replace(model, gains=_gains(_cued(takes, pulses, sign), model.channels))
        pulses = [_listen(take, model)[1] for take in takes]
    model = replace(model, blink_uv=round(_height_uv(_cued(takes, pulses, sign)), 1))
    usual, quicker = tally(), tally(pace=QUICKEST_PACE)
    if quicker.false < usual.false and quicker.heard >= usual.heard:
        model = replace(model, pace=QUICKEST_PACE)
    if model.frontal:  # its false stops are real blinks, which no threshold tells from the cued
        return model
    false = [tally(caution=caution).false_per_minute for caution in _CAUTIONS]
    return replace(model, caution=_best_caution(model, false, usual.idle_s))


def _best_caution(model: BlinkModel, false_per_minute: Sequence[float], idle_s: float) -> float:
    """Weigh missed stops against false ones. A few cues are too few to count the misses by."""
    smooth = np.convolve(np.pad(false_per_minute, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    usual = centre.THRESHOLD * model.background_uv / max(model.blink_uv, 1.0)
    costs = {
        caution: NormalDist(1, _SPREAD).cdf(caution * usual) + FALSE_COST * false
        for caution, false in zip(_CAUTIONS, smooth.tolist(), strict=True)
        if caution >= 1 or (idle_s >= _AMPLE_S and usual > 1 - 2 * _SPREAD)
    }
    return min(costs, key=costs.__getitem__)


def _listen(
    take: Take, model: BlinkModel
) -> tuple[centre.Centre | forehead.Forehead | None, list[Pulse], list[float]]:
    """The site at the end of the take, its pulses, and its background's level as it went."""
    names = take.site(model.frontal)
    if not names:
        return None, [], []
    rows = [take.info.channels.index(name) for name in names]
    site = (
        forehead.Forehead(rows, model, _LISTENING)
        if model.frontal
        else centre.Centre(rows, names, model, _LISTENING)
    )
    pulses, levels_uv = [], []
    for tick, quality in take.ticks:
        pulses += site.step(tick, quality.channels, take.in_gesture(tick.time_s))
        if site.background.settled:
            levels_uv.append(site.background.level_uv)
    return site, pulses, levels_uv


def _cued(takes: Sequence[Take], pulses: Sequence[list[Pulse]], sign: int) -> list[list[Pulse]]:
    """Each cue's three highest pulses of this sign."""
    cued = []
    for take, found in zip(takes, pulses, strict=True):
        for start_s, end_s in take.cued:
            own = [p for p in found if p.sign == sign and start_s <= p.time_s <= end_s]
            cued.append(sorted(own, key=lambda pulse: pulse.height_uv)[-3:])
    return cued


def _height_uv(cued: Sequence[list[Pulse]]) -> float:
    return median([sum(pulse.height_uv for pulse in each) / 3 for each in cued] or [0.0])


def _gains(cued: Sequence[list[Pulse]], channels: Sequence[str]) -> tuple[float, ...]:
    """None are given if they are too uneven to be a blink's, as when an electrode was off."""
    each_uv = [p.each_uv for each in cued for p in each if len(p.each_uv) == len(channels)]
    if len(each_uv) < _FEWEST_BLINKS:
        return ()
    sums_uv = np.sum(each_uv, axis=0)
    gains = sums_uv / (sums_uv.mean() or math.inf)
    return tuple(gains.round(3).tolist()) if 0.5 <= gains.min() <= gains.max() <= 2 else ()


def _stops_s(pulses: Sequence[Pulse], model: BlinkModel, settings: GestureSettings) -> list[float]:
    """When the site would have said stop with this model, near enough to choose among models."""
    # The slow beat's false stops must not raise the threshold, at the cost of quick stops.
    stops = Stops(settings, FRONTAL if model.frontal else CENTRAL, model.pace, slow=False)
    least_uv = (forehead if model.frontal else centre).OWN_SHARES[0] * model.blink_uv
    times_s = [-math.inf]
    for pulse in pulses:
        threshold_uv = max(model.caution * _LISTENING * pulse.height_uv / pulse.strength, least_uv)
        strength = settings.stop_sensitivity * pulse.height_uv / threshold_uv
        time_s = pulse.time_s + _REPORTED_S
        run = stops.hear(Pulse(pulse.time_s, pulse.sign, strength), model.sign)
        if run and time_s - times_s[-1] >= STOP_REPEAT_S:
            times_s.append(time_s)
    return times_s[1:]
