"""What an electrode's name says about where it lies."""

import re
from collections.abc import Sequence

from edge.channels import is_position

_POSITION = re.compile(r"([A-Za-z]+?)(z|\d+)h?")
_FOREHEAD_ROWS = {"N", "NFp", "Fp", "AFp", "AF"}
_FRONTAL_ROWS = _FOREHEAD_ROWS | {"AFF", "F"}
_MOTOR_ROWS = {"FC", "FCC", "C", "CCP", "CP"}
_TEMPORAL_ROWS = {"FT", "FTT", "T", "TTP", "TP"}
_OCCIPITAL_ROWS = {"PO", "POO", "O", "OI", "I"}


def is_frontal(channel: str) -> bool:
    return _place(channel)[0] in _FRONTAL_ROWS


def is_temporal(channel: str) -> bool:
    return _place(channel)[0] in _TEMPORAL_ROWS


def is_occipital(channel: str) -> bool:
    return _place(channel)[0] in _OCCIPITAL_ROWS


def beside_the_eyes(channel: str) -> bool:
    """Whether a glance at the cue shows here more strongly than any imagery."""
    row, column = _place(channel)
    return row in _FOREHEAD_ROWS or (row in _FRONTAL_ROWS and column >= 7)


def off_the_motor_strip(channels: Sequence[str]) -> list[str]:
    """Those of `channels` whose name places them away from the sensorimotor cortex."""
    return [name for name in channels if _place(name)[0] not in _MOTOR_ROWS | {""}]


def _place(channel: str) -> tuple[str, int]:
    """The row, and the column counted from the midline. An unknown name has the row ''."""
    match = _POSITION.fullmatch(channel) if is_position(channel) else None
    if match is None:
        return "", 0
    return match[1], 0 if match[2] == "z" else int(match[2])
