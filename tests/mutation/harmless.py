"""Mutants that no test could catch, each with the reason why it behaves as the original does."""

HARMLESS = {
    "edge/supervisor/machine.py": {
        "__init__, in `self._to_guide = False`: False -> True": "it is set before any arm is asked",
    },
    "edge/supervisor/guide.py": {
        "__init__, in `self._began_s = -math.inf`: -math.inf -> math.inf": "no hold has begun",
    },
    "edge/dialogue.py": {
        "step, in `lag_s or 0.0,`: lag_s or 0.0 -> lag_s": "with no lag, nothing is offered",
    },
    "edge/supervisor/motion.py": {
        "over, in `return round(gone_s - whole / rate, 6) >= 0`: 6 -> 7": "both hide only rounding",
    },
    "edge/blinks/gestures.py": {
        "_rhythmic: return False -> return": "only its truth is read",
        "_go_from, in `and any(self._rhythmic([p for p in burst if p.sign == sign]) "
        "for sign in (1, -1))`: p.sign == sign -> p.sign != sign": "both signs are tried in turn",
    },
    "edge/blinks/stops.py": {
        "_plain: return [] -> return": "only its truth is read",
        "_on_a_beat: return [] -> return": "only its truth is read",
    },
    "edge/blinks/switch.py": {
        "__init__, in `self._stepped_s = -math.inf`: -math.inf -> math.inf": (
            "it decides only whether to forget, and at first there is nothing to forget"
        ),
    },
}
