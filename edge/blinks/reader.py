"""From ticks to blinks, stops and gos."""

import math
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from statistics import median

from edge.blinks import stops
from edge.blinks.centre import Centre
from edge.blinks.events import Blink, BlinkEvent, BlinkKind, Pulse
from edge.blinks.forehead import Forehead
from edge.blinks.gestures import Gestures
from edge.blinks.stops import QUICK_S, Stops
from edge.blinks.witness import Witness
from edge.channels import CENTRE, FOREHEAD
from edge.quality import Quality
from edge.settings.gestures import GestureSettings
from edge.signal.blink_model import BlinkModel
from edge.stream import StreamInfo, Tick

__all__ = ["BLINK_CHANNELS", "BlinkReader", "blink_sites"]

BLINK_CHANNELS = FOREHEAD + CENTRE

UNFITTED_CAUTION = 1.1  # nothing is known of the polarity, or of what else this rider's EEG holds
_AFTER_STOP_S = 1.0
_GO_SHARE = 0.8  # of a go's blinks: a grown background can take this much off those of the stop
_STOPPING_S = 0.5  # by then the next quick blink has begun
_QUICK_S = 0.5
_WAKE_S = 0.75
_LATE_BEATS = 1.25
_TUNING_GAIN = 0.75  # of the filter through which a version 1 profile's blinks were measured
_REPORTED_S = 0.2  # after its peak
_PLAIN = 1.25  # strength, at the centre
_REBOUND = 0.4  # of a blink's height: a lesser pulse just after it is its wake
_SAME_S = 0.125  # between the times that the two sites give one blink
_WAVE_S, _WAVE_PULSES = 1.5, 3


def blink_sites(channels: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The channels that are read as the forehead, and as the centre."""
    frontal = tuple(name for name in channels if name in FOREHEAD)
    central = tuple(name for name in channels if name in CENTRE)
    # A rider may be decoded from other places, and must still be able to stop.
    return frontal, central or tuple(name for name in channels if name not in frontal)


class BlinkReader:
    """A stop counts from either site. All else is read from the forehead while it is believed.

    After a step, `blinks`, `stopping` and `notice` are as in `Percept`, and `blinking` is true
    during a burst, when imagery is not to be decoded. `tuning` is what a version 1 profile knows.
    """

    def __init__(
        self,
        info: StreamInfo,
        settings: GestureSettings | None = None,
        tuning: Mapping[str, float] | None = None,
        models: Iterable[BlinkModel] = (),
    ) -> None:
        settings, tuning = settings or GestureSettings(), tuning or {}
        known = {model.frontal: model for model in models}
        frontal, central = blink_sites(info.channels)
        sensitivity = settings.stop_sensitivity
        self.forehead: Forehead | None = None
        self.centre: Centre | None = None
        self._witness: Witness | None = None
        self._stops: dict[Forehead | Centre, Stops] = {}
        if frontal:
            model = known.get(True) or BlinkModel(frontal, True)
            self.forehead = Forehead([info.channels.index(n) for n in frontal], model, sensitivity)
            self.forehead.expect(model.blink_uv or tuning.get("frontal_uv", 0.0))
            self._stops[self.forehead] = Stops(settings, stops.FRONTAL, model.pace)
        if central:
            model = known.get(False) or BlinkModel(central, False, caution=UNFITTED_CAUTION)
            rows = [info.channels.index(name) for name in central]
            self.centre = Centre(rows, central, model, sensitivity)
            self.centre.expect(model.blink_uv or tuning.get("central_uv", 0.0) / _TUNING_GAIN)
            self._stops[self.centre] = Stops(settings, stops.CENTRAL, model.pace)
        if self.forehead and self.centre:
            self._witness = Witness(self.forehead, self.centre, frontal)
        self._best = next(iter(self._stops))
        self._gestures = Gestures(settings)
        self._recent: deque[Pulse] = deque(maxlen=8)  # the latest blinks
        self._frontal_s: deque[float] = deque(maxlen=8)  # and the forehead's, even if spent
        self._stop_s = self._quick_s = -math.inf
        self._due_s = -math.inf  # when the next blink on the beat would begin to show
        self.blinking = self.stopping = False
        self.blinks: tuple[Blink, ...] = ()
        self.notice: str | None = None

    def step(self, tick: Tick, quality: Quality) -> tuple[BlinkEvent, ...]:
        """Return what this tick completes. Poor quality forbids a go, and never a stop."""
        now_s, site, forehead, centre = tick.time_s, self._best, self.forehead, self.centre
        frontal = forehead.step(tick, quality.channels, self.blinking) if forehead else []
        central = centre.step(tick, quality.channels, self.blinking) if centre else []
        pulses = frontal if forehead else central
        missed: list[Pulse] = []
        if self._witness and centre:
            pulses = frontal = self._witness.vouch(tick.clean_uv, frontal)
            missed = self._witness.step(central)
            self.notice = self._witness.notice
            if not self._witness.believed:
                site, pulses, missed = centre, central, []
        stop, self.blinks = False, ()
        if frontal or central:
            stop = self._hear(frontal, central)
            self._list_blinks(site, pulses, missed)

        trusted = not (quality.halt or quality.fault or (tick.lost and not quality.usable))
        events = self._gestures.step(
            now_s, pulses, stop=stop, trusted=trusted, underway=site.underway or now_s < self._due_s
        )
        for event in events:
            if event.kind is BlinkKind.STOP:
                self._stop_s = now_s
            else:
                self._went(site)
        self.blinking = now_s - self._stop_s < _AFTER_STOP_S
        if self._recent and site is forehead:
            self._watch_lids(now_s, forehead)
        self.stopping = stop or now_s - self._quick_s < _STOPPING_S
        if site is forehead:
            blinked = forehead.blinked
        else:
            blinked = bool(self.blinks) and self._recent[-1].strength >= _PLAIN
        return (BlinkEvent(now_s, BlinkKind.BLINK), *events) if blinked else events

    def spend(self) -> None:
        """Forget the blinks that gave an order, or the next natural one would cancel it."""
        self._gestures.spend()
        for each in self._stops.values():
            each.spend()
        self._recent.clear()
        self._quick_s = -math.inf

    def _hear(self, frontal: list[Pulse], central: list[Pulse]) -> bool:
        """Whether either site's pulses complete a stop."""
        stop = False
        if forehead := self.forehead:
            for pulse in frontal:
                stop |= bool(self._stops[forehead].hear(pulse, forehead.sign))
                if (
                    pulse.sign == forehead.likely_sign
                    and pulse.pure
                    and pulse.strength >= forehead.least_blink
                ):
                    self._frontal_s.append(pulse.time_s)
        if centre := self.centre:
            for pulse in central:
                if pulse.strength >= 1 and self._seen_above(pulse):
                    centre.vote(pulse.sign, 1.0)
                run = self._stops[centre].hear(pulse, centre.sign)
                stop |= bool(run) and not self._is_padded(run)
        return stop

    def _seen_above(self, pulse: Pulse) -> bool:
        return any(abs(time_s - pulse.time_s) <= _SAME_S for time_s in self._frontal_s)

    def _is_padded(self, run: list[Pulse]) -> bool:
        """Whether a central run is one or two blinks, made up to a stop by the background.

        A forehead that saw one of them was working just then, and would have seen the rest.
        """
        first_s, last_s = run[-1].time_s - _SAME_S, run[0].time_s + _SAME_S
        seen = sum(first_s <= time_s <= last_s for time_s in self._frontal_s)
        plain = min(pulse.strength for pulse in run) >= stops.CENTRAL.clear
        return (
            not (self.notice or plain) and 0 < seen < len(run) and any(map(self._seen_above, run))
        )

    def _list_blinks(
        self, site: Forehead | Centre, pulses: list[Pulse], missed: list[Pulse]
    ) -> None:
        found = [p for p in pulses if p.sign == site.likely_sign and p.strength >= site.least_blink]
        if centre := self.centre:
            least = max(stops.CENTRAL.clear, centre.least_blink) if missed else 0
            found += [p for p in missed if p.sign == centre.likely_sign and p.strength >= least]
        for pulse in found:
            gap_s = pulse.time_s - self._recent[-1].time_s if self._recent else math.inf
            if gap_s < QUICK_S[0]:  # one blink with two peaks, or as the other site saw it
                continue
            if gap_s <= _WAKE_S and pulse.height_uv < _REBOUND * self._recent[-1].height_uv:
                continue
            if gap_s <= _QUICK_S and (
                site is self.forehead or pulse.strength + self._recent[-1].strength >= 2 * _PLAIN
            ):
                self._quick_s = max(self._quick_s, pulse.time_s + _REPORTED_S)
            if gap_s <= _WAKE_S:
                self._due_s = pulse.time_s + _LATE_BEATS * gap_s + site.DELAY_S
            running = sum(pulse.time_s - p.time_s <= _WAVE_S for p in self._recent) >= _WAVE_PULSES
            self._recent.append(pulse)
            self.blinks += (Blink(pulse.time_s, pulse.pure and not running),)

    def _watch_lids(self, now_s: float, forehead: Forehead) -> None:
        """A second quick blink shows at the forehead well before it has peaked and fallen."""
        ago_s = now_s - self._recent[-1].time_s
        if QUICK_S[0] <= ago_s <= _QUICK_S and forehead.closing_again(ago_s):
            self._quick_s = max(self._quick_s, now_s)

    def _went(self, site: Forehead | Centre) -> None:
        """Whatever the background does next, blinks like those of a go must be able to stop."""
        if self._recent:
            height_uv = median(pulse.height_uv for pulse in self._recent)
            if isinstance(site, Centre):
                site.expect(_GO_SHARE * height_uv, site.threshold_uv)
            else:
                site.expect(height_uv)
        self.spend()
