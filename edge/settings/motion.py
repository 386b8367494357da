"""The `[motion]` section of the settings."""

from dataclasses import dataclass

from edge.errors import BadInput
from edge.settings.fields import Section, setting

WAYS_TO_STEER = ("free", "asked", "menu")  # from the most that is asked of imagery to none


@dataclass(frozen=True)
class MotionSettings(Section):
    speed_mps: float = setting(0.4, "forward speed", low=0.05, high=0.8)
    forward_m: float = setting(3.0, "the farthest that one go travels", low=0.2, high=10)
    turn_deg: float = setting(30.0, "the angle of one turn", low=5, high=90)
    turn_degps: float = setting(30.0, "the rate of turning", low=5, high=45)
    park_after_s: float = setting(
        30.0, "idle time before the chair parks, 10 or more; 0 turns parking off", low=0, high=300
    )
    switched: bool = setting(
        False, "for a commercial chair's switch socket; speed_mps must then be the chair's own"
    )
    steer: str = setting(
        "free", "turn by imagery at will, by imagery when asked, or by menu", choices=WAYS_TO_STEER
    )
    back_m: float = setting(0.3, "the length of one step back", low=0.1, high=0.5)
    back_mps: float = setting(0.15, "the speed of a step back", low=0.05, high=0.2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.park_after_s < 10:
            raise BadInput(
                f"park_after_s is {self.park_after_s:g}, so the chair would park before a go could "
                "finish. Make it 10 or more."
            )
