"""What a rider has shown on held-out trials, and so the ways in which they may steer."""

from dataclasses import dataclass

__all__ = ["Skill"]


@dataclass(frozen=True)
class Skill:
    steer: str  # the way that is advised
    ways: tuple[str, ...]  # every way that may drive a real chair
    strong_side: str | None  # an imagery that stands out from rest well enough to answer a menu
    outlook: str  # what to expect, in plain words
