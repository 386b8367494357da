"""Blinks and gestures that people really made, and recordings in which they made none."""

import functools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from edge.blinks import BLINK_CHANNELS, BlinkKind, GestureSettings
from edge.channels import CENTRE
from edge.decoder import Profile
from edge.quality import QualityMonitor
from edge.settings import Settings
from edge.signal.conditioning import Conditioner
from edge.stream import Block
from neurochair.evaluation.blinks import read_blinks
from neurochair.recordings import Recording, read_recording

_MATCH_S = 0.3  # after a label's end

Change = Callable[[Recording], Recording]


@functools.lru_cache(maxsize=16)
def load(path: Path, channels: tuple[str, ...] = BLINK_CHANNELS) -> Recording:
    return read_recording(path, optional=channels)


def heard(
    recording: Recording, profile: Profile | None = None, gestures: GestureSettings | None = None
) -> dict[str, list[float]]:
    """The times of each kind of event, as `neurochair blinks` writes them."""
    events = read_blinks(
        recording, Settings(gestures=gestures or GestureSettings()), profile
    ).events
    return {kind.value: [e.time_s for e in events if e.kind is kind] for kind in BlinkKind}


def spans(recording: Recording, label: str) -> list[tuple[float, float]]:
    found = [each for each in recording.annotations if each.label == label]
    return [(each.onset_s, each.onset_s + each.duration_s) for each in found]


def first(times_s: Iterable[float], start_s: float, end_s: float) -> float | None:
    return next((time_s for time_s in times_s if start_s <= time_s <= end_s), None)


def frontal_scores(data: Path, change: Change = lambda recording: recording) -> dict[str, float]:
    """Natural blinks, pooled: one row to one label, and none scored in muscle."""
    found = false = missed = stops = gos = 0
    for path in sorted(data.glob("blinks/frontal_*")):
        events = heard(change(load(path)))
        labels, muscle = spans(load(path), "blink"), spans(load(path), "muscle")
        for time_s in events["blink"]:
            if not any(start_s <= time_s <= end_s for start_s, end_s in muscle):
                label = next((s for s in labels if s[0] <= time_s <= s[1] + _MATCH_S), None)
                if label:
                    labels.remove(label)
                found, false = found + bool(label), false + (not label)
        missed += len(labels)
        stops, gos = stops + len(events["stop"]), gos + len(events["go"])
    precision, recall = found / max(found + false, 1), found / max(found + missed, 1)
    return {"precision": precision, "recall": recall, "stops": stops, "gos": gos}


def central_scores(data: Path, change: Change = lambda recording: recording) -> dict[str, int]:
    """How many deliberate gestures were heard in time at C3 and C4, and how many others."""
    names = ("triples", "bursts_moving", "blink_jaw_1", "moving_1")
    recordings = {name: load(data / f"blinks/central_{name}.bdf") for name in names}
    events = {name: heard(change(recording)) for name, recording in recordings.items()}

    def count(name: str, label: str, kind: str, window: Callable[..., tuple[float, float]]) -> int:
        windows = [window(*span) for span in spans(recordings[name], label)]
        return sum(first(events[name][kind], *each) is not None for each in windows)

    gos = count("bursts_moving", "blink_burst", "go", lambda a, b: (a, b + 1))
    return {
        "triples": count("triples", "triple_blink", "stop", lambda a, b: (a, b + 0.3)),
        "bursts": count("bursts_moving", "blink_burst", "stop", lambda a, b: (a, a + 1.5)),
        # This window is clear of the jaw clenching on either side, which also makes stops.
        "hard_blinking": count("blink_jaw_1", "cue_blink", "stop", lambda a, b: (a + 0.5, b + 0.3)),
        "gos": gos,
        "other_gos": sum(len(each["go"]) for each in events.values()) - gos,
        "stops_in_motion": len(events["moving_1"]["stop"]),
    }


def false_gestures(
    recordings: Iterable[Recording], profile: Profile | None = None
) -> dict[str, float]:
    stops = gos = 0
    minutes = 0.0
    for recording in recordings:
        events = heard(recording, profile)
        stops, gos = stops + len(events["stop"]), gos + len(events["go"])
        minutes += recording.duration_s / 60
    return {"false_per_minute": stops / minutes if minutes else 0.0, "gos": gos}


def quality_shares(paths: Iterable[Path]) -> list[float]:
    """The shares of ticks at C3, Cz and C4 that are gated, halted and faulted."""
    flags: list[Sequence[bool]] = []
    for path in paths:
        recording = load(path, CENTRE)
        monitor = QualityMonitor(recording.info)
        for tick in Conditioner(recording.info).push(Block(recording.samples_uv)):
            quality = monitor.step(tick)
            flags.append((not quality.usable, bool(quality.halt), bool(quality.fault)))
    return [sum(column) / len(flags) for column in zip(*flags, strict=True)]
