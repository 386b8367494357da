"""Whether one site's pulses make a stop. Pure.

Stop takes any excuse: a few pulses of one sign, close together, whatever the signal's quality.
"""

from dataclasses import dataclass

from edge.blinks.events import FAINT, Pulse
from edge.settings.gestures import GestureSettings

__all__ = ["CENTRAL", "FRONTAL", "QUICK_S", "Stops"]

QUICK_S = (0.1640625, 0.46875)  # from one deliberate blink to the next
# This beat takes two pulses more. In a wider one, the background would chain into stops.
SLOW_S = (0.40625, 0.625)
LONGEST = 6  # pulses whose evidence is added up
EACH = 0.75  # a run of n quick pulses needs a strength of EACH * (n + 1) in all
LEAD = 2.5  # and none counts for more than this many times the weakest
TOWERING = 2.0  # times the next strongest: what a pulse has over this counts against its run
ALIKE = 0.3125  # of a run's second weakest pulse: a weaker one is no blink like the others
WRONG_WAY = 1.5  # times as strong, for a pulse against the known polarity


@dataclass(frozen=True)
class Standard:
    """The strengths that a site's pulses need: each by itself, or together on a quick beat."""

    clear: float
    quick: float


FRONTAL = Standard(clear=1.0, quick=1.25)
CENTRAL = Standard(clear=1.5, quick=1.0)


@dataclass(frozen=True)
class _Beat:
    """The time from one pulse to the next, and how many such pulses a stop needs at least."""

    from_s: float
    to_s: float
    fewest: int


class Stops:
    """`pace` shortens the time that the fewest clear blinks may take. One more may take longer.

    Without `slow`, faint pulses add up only on the quick beat.
    """

    def __init__(
        self, settings: GestureSettings, standard: Standard, pace: float = 1.0, slow: bool = True
    ) -> None:
        needed, within_s = settings.stop_blinks, settings.stop_within_s
        self._standard = standard
        self._spans_s = {needed: pace * within_s}
        if pace < 1:
            self._spans_s[needed + 1] = within_s * needed / (needed - 1)
        self._beats = [_Beat(*QUICK_S, needed)]
        if slow:
            slowest_s = min(within_s / (needed - 1), SLOW_S[1])
            self._beats.append(_Beat(SLOW_S[0], slowest_s, needed + 2))
        self._memory_s = max(*self._spans_s.values(), LONGEST * SLOW_S[1])
        self._pulses: dict[int, list[Pulse]] = {1: [], -1: []}

    def hear(self, pulse: Pulse, sign: int) -> list[Pulse]:
        """Return the pulses of the stop that this one completes, newest first, if it does.

        `sign` is the polarity of blinks, or 0 if that is unknown.
        """
        unit = WRONG_WAY if pulse.sign == -sign else 1
        if pulse.strength <= FAINT * unit:
            return []
        since_s = pulse.time_s - self._memory_s
        pulses = [pulse, *(each for each in self._pulses[pulse.sign] if each.time_s >= since_s)]
        self._pulses[pulse.sign] = pulses
        runs = (self._on_a_beat(pulses, unit, beat) for beat in self._beats)
        return self._plain(pulses, unit) or next(filter(None, runs), [])

    def spend(self) -> None:
        self._pulses = {1: [], -1: []}

    def _plain(self, pulses: list[Pulse], unit: float) -> list[Pulse]:
        """Enough clear blinks in the time."""
        last, least = pulses[0], self._standard.clear * unit
        for count, span_s in self._spans_s.items():
            run = [p for p in pulses if p.strength >= least and last.time_s - p.time_s <= span_s]
            if last in run and len(run) >= count:
                strengths = sorted(pulse.strength for pulse in run)[-count:]
                weakest = strengths[0] - _excess(strengths) / count
                if len(run) > count or (_alike(strengths) and weakest >= least):
                    return run
        return []

    def _on_a_beat(self, pulses: list[Pulse], unit: float, beat: _Beat) -> list[Pulse]:
        """Evidence adds up along a beat, so that more faint blinks do what clear ones do."""
        run = pulses[:1]
        while len(run) < LONGEST:
            time_s = run[-1].time_s
            earlier = [p for p in pulses if beat.from_s <= time_s - p.time_s <= beat.to_s]
            if not earlier:
                break
            run.append(max(earlier, key=lambda pulse: pulse.strength))
            strengths = sorted(pulse.strength for pulse in run)
            evidence = sum(min(each, LEAD * strengths[0]) for each in strengths) - _excess(
                strengths
            )
            needed = EACH * (len(run) + 1) * self._standard.quick * unit
            if len(run) >= beat.fewest and _alike(strengths) and evidence >= needed:
                return run
        return []


def _alike(strengths: list[float]) -> bool:
    """Two great blinks and a ripple beside them are two blinks. The strengths are sorted."""
    return strengths[0] >= ALIKE * strengths[1]


def _excess(strengths: list[float]) -> float:
    """And one great blink with a ripple on either side is one."""
    return max(strengths[-1] - TOWERING * strengths[-2], 0)
