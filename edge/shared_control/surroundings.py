"""All that shared control knows of the chair's surroundings, kept up from the telemetry."""

import cmath
import math

from edge.settings.shared_control import SharedControlSettings
from edge.shared_control.echoes import EchoMemory, cones
from edge.shared_control.hearing import Ear
from edge.shared_control.line import Line
from edge.shared_control.reckoning import Reckoning
from edge.shared_control.seen import SeenFloor
from edge.shared_control.trail import Passage, Trail
from fpga_bridge import ControllerState, Telemetry

EXPLAINS_M = 0.4  # Beyond the toes. An echo this near may account for a point in a blind spot.

_PUSHED_AFTER_S = 15.0
_BLIND_MEMORY_S = 15.0
_PASSAGE_WITHIN_M = 1.0


class Surroundings:
    """`follow` every report, and `look` before reading anything."""

    def __init__(self, settings: SharedControlSettings) -> None:
        self.ears = Ear(), Ear(), Ear()
        self._settings, self.reckoning = settings, Reckoning()
        self.echoes, self.seen = EchoMemory(settings), SeenFloor(settings)
        self.this_turn_rad = 0.0  # How much of a turn on the spot is done.
        self._trail, self._passage = Trail(), Passage()
        self._toes_m = settings.front_m - settings.ranger_ahead_m
        self._mounts = cones(settings)[0][:, 0]
        # A wall alongside echoes from the outer edge of a side ranger's cone.
        self.edge_rad = math.radians(settings.ranger_splay_deg + settings.ranger_beam_deg / 2)
        self.line = self._new_line()
        self._armed_s = self._moved_s = -math.inf
        self._ahead_m = self._turned_rad = 0.0
        self._news: list[float | None] = [None] * 3

    def follow(self, telemetry: Telemetry, now_s: float, dt_s: float) -> None:
        ahead_m, turned_rad = self.reckoning.step(telemetry, dt_s)
        self._ahead_m += ahead_m
        self._turned_rad += turned_rad
        self.seen.age(abs(ahead_m), dt_s)
        on_the_spot = telemetry.turn_radps and not telemetry.speed_mps
        self.this_turn_rad = self.this_turn_rad + turned_rad if on_the_spot else 0.0
        if telemetry.speed_mps > 0:
            self.line.follow(ahead_m, turned_rad)
            self._trail.drop(self.reckoning.place)
        else:
            self.line = self._new_line()
        if telemetry.speed_mps < 0:
            self._trail.pick_up(self.reckoning.place)
        elif telemetry.speed_mps or telemetry.turn_radps:
            self._passage = Passage()
        if telemetry.speed_mps or telemetry.turn_radps:
            self._moved_s = now_s
        if telemetry.state is ControllerState.ARMED:
            self._armed_s = now_s
        for ranger, (ear, range_m) in enumerate(zip(self.ears, telemetry.ranges_m, strict=True)):
            if ear.hear(range_m, telemetry.forward_blocked, now_s):
                self._news[ranger] = range_m

    @property
    def has_news(self) -> bool:
        return any(range_m is not None for range_m in self._news)

    def look(self, now_s: float, backing: bool) -> None:
        place, facing, echoes = self.reckoning.place, self.reckoning.facing, self.echoes
        news, self._news = self._news, [None] * 3
        if now_s - self._armed_s > _PUSHED_AFTER_S:
            # The attendant may have pushed the chair, or may not. So the floor that was empty is
            # no longer known to be, and the obstacles may still be there.
            self.seen.forget()
            self._trail, self._passage = Trail(), Passage()
        echoes.move(self._ahead_m, self._turned_rad)
        self._ahead_m = self._turned_rad = 0.0
        # An old reading was taken from somewhere else, and proves nothing about this cone.
        empty_m = [ear.empty_m if new else 0.0 for ear, new in zip(self.ears, news, strict=True)]
        echoes.rub_out(empty_m)
        self.seen.look(place, facing, empty_m)
        # No ranger can disprove a point in a blind spot. Keep it only while it may be a table
        # leg: while nothing in sight explains it, and not for ever.
        nearest_m = min(ear.range_m for ear in self.ears)
        if nearest_m - self._toes_m < EXPLAINS_M or now_s - self._moved_s > _BLIND_MEMORY_S:
            echoes.clear_blind_spots()
        echoes.lay(news)
        self.line.look(self.ears[0], self.ears[2])
        for side, range_m in enumerate(news[::2]):
            if backing and range_m and range_m < _PASSAGE_WITHIN_M:
                echo = self._mounts[2 * side] + cmath.rect(range_m, self.edge_rad * (1 - 2 * side))
                self._passage.hear(side, place + facing * echo)

    def way_back_rad(self) -> float:
        """The turn that would point the chair's back the way it came; 0 if that is unknown."""
        place, facing = self.reckoning.place, self.reckoning.facing
        return self._trail.aim(place, facing) or self._passage.aim(facing) or 0.0

    def _new_line(self) -> Line:
        settings = self._settings
        inset_m = settings.width_m / 2 - settings.ranger_aside_m
        left_m, right_m = (e.range_m * math.sin(self.edge_rad) - inset_m for e in self.ears[::2])
        return Line(settings.rear_m, (left_m, right_m))
