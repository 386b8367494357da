"""Electrode names: one spelling for each position of the 10-05 system, however it is written."""

from __future__ import annotations

import re

__all__ = ["CENTRE", "FOREHEAD", "canonical", "is_position", "tidy"]

CENTRE = ("C3", "Cz", "C4")  # what every rider wears
FOREHEAD = ("Fp1", "Fp2")  # read for blinks, and never for imagery

_ROWS = (
    *("N", "NFp", "Fp", "AFp", "AF", "AFF", "F", "FFC", "FFT", "FC", "FT", "FCC", "FTT", "C", "T"),
    *("CCP", "TTP", "CP", "TP", "CPP", "TPP", "P", "PPO", "PO", "POO", "O", "OI", "I", "A", "M"),
)
_ROW_SPELLING = {row.lower(): row for row in _ROWS}
_POSITION = re.compile(r"([a-z]{1,3}?)(z|(?:10|[1-9])h?)")
_PADDING = " \t\0.'\"_\u00a0\ufeff"
_PREFIX = re.compile(r"(?:eeg|exg|raw)[\s.:_-]*(?=[a-z])", re.IGNORECASE)
# Only a site off the scalp's grid is dropped. F3-C3 and C4-C3 are other signals than F3 and C4.
_REFERENCE = re.compile(
    r"[\s.]*[-:_/ (]\s*(?:[am][12]|[am]12|[am]1[-+/]?[am]2|ref\d?|le|re|ar|avg?|ave|car|lm|rm|"
    r"ears?|gnd|cms|eeg)\)?$",
    re.IGNORECASE,
)


def _spelling(name: str) -> str | None:
    match = _POSITION.fullmatch(name.lower())
    if match is None or match[1] not in _ROW_SPELLING:
        return None
    return _ROW_SPELLING[match[1]] + match[2]


def tidy(label: str) -> str:
    """The label without padding, and a position without prefix or reference, in its own case."""
    trimmed = label.strip(_PADDING)
    prefix = _PREFIX.match(trimmed)
    bare = trimmed[prefix.end() :] if prefix else trimmed
    bare = _REFERENCE.sub("", bare).strip(_PADDING)
    return bare if all(map(_spelling, bare.split("-"))) else trimmed


def canonical(label: str) -> str:
    """`C3` for `C3..`, `EEG C3-A1` or `eeg.c3`. A label that names no position is only trimmed."""
    bare = tidy(label)
    return _spelling(bare) or bare


def is_position(label: str) -> bool:
    """Whether the label names one electrode position."""
    return _spelling(tidy(label)) is not None
