"""All of the drive's logic as one pure step: samples, telemetry and the time in, a decision out."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

from edge.blinks.reader import blink_sites
from edge.decoder import Profile
from edge.dialogue import Dialogue
from edge.fitness import UNPROMPTED, Fitness
from edge.perception import Percept, Perception
from edge.prompts import Asker, Prompt
from edge.senses import Sensed, Senses
from edge.settings import Settings
from edge.shared_control import Advice, SharedControl
from edge.signal.timeliness import RECOVERY_S, Timeliness
from edge.stream import Block, StreamInfo
from edge.supervisor import MOTIONS, Action, Order, Situation, State, Supervisor
from fpga_bridge import Command, Telemetry

__all__ = ["Action", "Decision", "Driver", "Inputs", "Order", "State"]

STARTING_S = 1.0  # a healthy device is heard within this time, so none is blamed sooner
_SWITCH_HELD = "The rider's switch is pressed: free it, or release the brakes by hand and push."
_STARTING = "Starting: wait a moment."
_SILENT = "The controller is silent: check its cable."


@dataclass(frozen=True)
class Inputs:
    """All that the driver learns from outside in one step. Equal inputs give equal decisions."""

    now_s: float  # monotonic
    block: Block
    telemetry: Telemetry | None
    actions: tuple[Action, ...] = ()
    source_problem: str | None = None
    link_problem: str | None = None
    inhibit: str | None = None  # a reason to disarm, and to refuse arming
    screen_lag_s: float | None = None  # to the rider's screen and back; None with no screen
    guide: Order | None = None  # the direction that the attendant holds


@dataclass(frozen=True)
class Decision:
    inputs: Inputs
    command: Command
    state: State
    reason: str
    issued: Order | None
    percepts: tuple[Percept, ...]  # those of this step: mostly one or none
    latest: Percept | None  # the newest so far
    not_ready: str | None  # what would refuse an arm now
    asking: bool  # an arm or a clear still waits for the controller
    advice: Advice
    stale: bool  # the EEG is missing or late, so `latest` is not the present
    steer: str = "free"
    prompt: Prompt | None = None
    cue: bool = False  # an asked turn's trial is open
    calling: bool = False
    refusal: str | None = None  # why the last order was refused or cut short
    blocked: tuple[Order, ...] = ()
    warnings: tuple[str, ...] = ()  # for the attendant


class Perceiver(Asker, Protocol):
    def push(self, block: Block) -> list[Percept]: ...

    def spend_blinks(self) -> None: ...


class Driver:
    """Perception, the clock's check, shared control, the prompts and the supervisor, joined.

    `real_chair` may be false only when the link ends in a simulator inside this process. Only then
    may an unfit profile drive, or a stand-in `perception` drive with no profile.
    """

    def __init__(
        self,
        info: StreamInfo,
        profile: Profile | None,
        settings: Settings | None = None,
        real_chair: bool = True,
        perception: Perceiver | None = None,
        seed: int = 0,
    ) -> None:
        settings = settings or Settings()
        self._motion = motion = settings.motion
        self._real_chair = real_chair
        self._forehead = bool(blink_sites(info.channels)[0])
        self._perception = perception or Perception(info, profile, settings)
        self._timeliness = Timeliness(info.rate_hz, settings.service.stale_s)
        self._senses = Senses(settings, profile.strong_side if profile else None)
        self._shared_control = SharedControl(
            settings.shared_control,
            motion.speed_mps,
            motion.turn_deg,
            motion.back_m,
            motion.back_mps,
            motion.switched,
        )
        self._fitness = Fitness(info, profile, settings, real_chair)
        self._stand_in = bool(perception) and not real_chair
        self._supervisor = Supervisor(motion)
        self._dialogue = Dialogue(settings, self._perception, seed)
        self._latest: Percept | None = None
        self._began_s = math.inf
        self._crash = ""
        self._crash_until_s = -math.inf

    @property
    def device_note(self) -> str | None:
        """Where the decoder runs, and why there."""
        decoder = self._perception.decoder if isinstance(self._perception, Perception) else None
        return decoder.device_note if decoder else None

    def step(self, inputs: Inputs) -> Decision:
        now_s, telemetry = inputs.now_s, inputs.telemetry
        supervisor, dialogue = self._supervisor, self._dialogue
        percepts = self._perceive(inputs)
        late = self._timeliness.step(inputs.block, now_s)
        sensed = self._senses.step(
            now_s, percepts, telemetry.switch_pressed if telemetry else None, not late
        )
        notice = None if late or not self._latest else self._latest.notice
        step_only = self._fitness.step_only(bool(notice), sensed.pressed)
        unprompted = self._unprompted(inputs)
        situation = self._situation(inputs, percepts, late, sensed, step_only, unprompted)
        command, issued = supervisor.step(situation)
        if issued in MOTIONS and dialogue.chosen:
            self._perception.spend_blinks()
        # Free steering goes on asking, since a script may read the prompts from the socket.
        muted = unprompted and self._motion.steer != "free"
        lag_s = None if muted else inputs.screen_lag_s or 0.0
        dialogue.step(situation, sensed, supervisor, issued, lag_s, self._forehead and not notice)
        sound = dialogue.sound(now_s, supervisor)

        not_ready, screen = self._not_ready(inputs, situation), dialogue.screen
        warnings = (
            notice,
            None if situation.unfit else step_only,
            unprompted if supervisor.helm else None,
        )
        return Decision(
            inputs,
            replace(command, sound=sound) if sound else command,
            supervisor.state,
            self._reason(situation, not_ready, sensed.pressed),
            issued,
            percepts,
            self._latest,
            not_ready,
            supervisor.asking,
            situation.advice,
            late is not None,
            self._motion.steer,
            screen.prompt,
            screen.cue,
            screen.calling,
            screen.refusal,
            screen.blocked,
            tuple(filter(None, warnings)),
        )

    def _not_ready(self, inputs: Inputs, situation: Situation) -> str | None:
        self._began_s = min(self._began_s, inputs.now_s)
        starting = inputs.now_s - self._began_s < STARTING_S
        fault = situation.fault
        if fault and starting and not (inputs.telemetry and self._latest):
            fault = inputs.source_problem or _STARTING
        return inputs.inhibit or fault or situation.unfit

    def _reason(self, situation: Situation, not_ready: str | None, pressed: bool) -> str:
        """What stands in the way now, or else why the supervisor last changed its state."""
        supervisor = self._supervisor
        if situation.guide and pressed:
            return _SWITCH_HELD
        if supervisor.state is State.DISARMED:
            return not_ready or supervisor.reason
        return (situation.halt if supervisor.helm else None) or supervisor.reason

    def _perceive(self, inputs: Inputs) -> tuple[Percept, ...]:
        block = inputs.block
        if not (block.samples_uv.size or block.lost):
            return ()
        try:
            percepts = tuple(self._perception.push(block))
        except Exception as error:  # whatever broke, the answer is a stopped chair that says why
            self._crash = f"The decoder failed ({error!r}): restart the service."
            self._crash_until_s = inputs.now_s + RECOVERY_S
            return ()
        if percepts:
            self._latest = percepts[-1]
        return percepts

    def _unprompted(self, inputs: Inputs) -> str | None:
        build = inputs.telemetry and inputs.telemetry.build
        reached = inputs.screen_lag_s is not None or (build and build.sounder)
        return UNPROMPTED if self._real_chair and not reached else None

    def _situation(
        self,
        inputs: Inputs,
        percepts: tuple[Percept, ...],
        late: str | None,
        sensed: Sensed,
        step_only: str | None,
        unprompted: str | None,
    ) -> Situation:
        now_s, telemetry = inputs.now_s, inputs.telemetry
        supervisor, dialogue = self._supervisor, self._dialogue
        fault = self._crash if now_s < self._crash_until_s else inputs.source_problem or late
        halt = None
        for percept in percepts or ([self._latest] if self._latest else []):
            fault, halt = fault or percept.quality.fault, halt or percept.quality.halt
        if telemetry is None:
            fault = inputs.link_problem or fault or _SILENT
        advice = self._shared_control.step(telemetry, now_s)
        unfit = None if self._stand_in else self._fitness.unfit(telemetry)
        if self._motion.steer != "free" and not supervisor.helm:
            unfit = unfit or unprompted
        return Situation(
            now_s,
            telemetry,
            inputs.actions,
            fault,
            inputs.inhibit,
            halt,
            stop=sensed.blinked_stop or sensed.pressed,
            go_span_s=sensed.go_span_s if self._motion.steer == "free" else None,
            turn=dialogue.turn(now_s, percepts, sensed, supervisor.state is State.READY),
            advice=advice,
            unfit=unfit,
            chosen=dialogue.chosen,
            choosing=dialogue.choosing,
            stopping=sensed.stopping,
            # Where a press also answers, the one that stops a motion parks the chair.
            held=sensed.held or (sensed.pressed and dialogue.by_switch and supervisor.state.moving),
            pleading=sensed.pleading,
            step_only=bool(step_only),
            guide=inputs.guide,
        )
