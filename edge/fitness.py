"""A rider drives a real chair only by what they have shown, and only by prompts that reach them."""

import math
from collections.abc import Sequence

from edge.channels import FOREHEAD
from edge.decoder import Profile
from edge.settings import Settings
from edge.stream import StreamInfo
from fpga_bridge import Telemetry, mismatch

__all__ = ["UNPROMPTED", "Fitness", "stop_is_tested"]

UNPROMPTED = (
    "Nobody sees or hears the prompts: open the rider's page of the console, or fit a sounder."
)
_SHORT = "so a go is a step of 0.5 m."
_UNTESTED = f"The rider's stop is untested, {_SHORT} Test the stop."
_FAILED = f"The rider's stop failed its test, {_SHORT} Add Fp1 or a switch, and test it again."
_HARDER = f"The stop is set harder than it was tested, {_SHORT} Test it again."
_UNPRESSED = f"The rider's switch is yet to be pressed today, {_SHORT} Have the rider press it."
_REFITTED = f"The stop needs an electrode that is missing or loose, {_SHORT}"


def stop_is_tested(profile: Profile | None, settings: Settings, channels: Sequence[str]) -> bool:
    """Whether the rider's blinks on these electrodes, or their switch, have passed a stop test."""
    return _switch_passed(profile) or not _untested(profile, settings, channels)


class Fitness:
    """In a simulator nothing is at stake, so only what cannot work at all is refused."""

    def __init__(
        self, info: StreamInfo, profile: Profile | None, settings: Settings, real_chair: bool
    ) -> None:
        self._motion, self._real_chair = settings.motion, real_chair
        self._unshown = _unshown(profile, settings, real_chair)
        central = [name for name in info.channels if name not in FOREHEAD]
        self._untested = [_untested(profile, settings, worn) for worn in (info.channels, central)]
        self._by_switch, self._pressed = _switch_passed(profile), False

    def unfit(self, telemetry: Telemetry | None) -> str | None:
        """Why the chair may not be armed for this rider, or stay so."""
        if self._unshown or not (self._real_chair and telemetry):
            return self._unshown
        motion = self._motion
        return mismatch(
            telemetry.build,
            speed_mps=motion.speed_mps,
            turn_radps=math.radians(motion.turn_degps),
            back_mps=motion.back_mps,
            switched=motion.switched,
        )

    def step_only(self, forehead_lost: bool, pressed: bool) -> str | None:
        """Why a go is cut to a short step. Only a press shows that the switch is plugged in."""
        self._pressed |= pressed
        untested = self._untested[forehead_lost] if self._real_chair else None
        if untested and self._by_switch:
            return None if self._pressed else _UNPRESSED
        return untested


def _unshown(profile: Profile | None, settings: Settings, real_chair: bool) -> str | None:
    steer, by_imagery = settings.motion.steer, settings.prompts.answer_by == "imagery"
    if by_imagery and steer == "free":
        return 'Imagery cannot both steer and answer: change answer_by, or set steer to "menu".'
    if steer == "menu" and not by_imagery:
        return None
    if profile is None:
        return "There is no profile: calibrate the rider, choose a profile, or steer by the menu."
    if not profile.decodes:
        return "This profile holds no imagery: calibrate the rider, or steer by the menu."
    if not real_chair:
        return None
    if not profile.can_steer(steer):
        return (
            f'This profile is not fit to drive a real chair with steer = "{steer}". Steer by '
            f'"{profile.steer}", or practise and calibrate again.'
        )
    if by_imagery and not (profile.strong_side or profile.can_steer("free")):
        return "This rider has shown no imagery strong enough to answer: use blinks or the switch."
    return None


def _switch_passed(profile: Profile | None) -> bool:
    return bool(profile and profile.switch_test and profile.switch_test.passed)


def _untested(profile: Profile | None, settings: Settings, worn: Sequence[str]) -> str | None:
    if profile is None or profile.stop_test is None:
        return _UNTESTED
    test = profile.stop_test_for(worn)
    if test and test.passed:
        return None if test.holds_for(settings.gestures) else _HARDER
    return _REFITTED if profile.stop_test.passed else _FAILED
