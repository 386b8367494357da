"""The service in simulated time: real socket, decoder and link, with a synthetic rider."""

import base64
import contextlib
import dataclasses
import json
import socket
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from edge.drive_log import RecordSettings
from edge.driver import State
from edge.errors import BadInput
from edge.loop import FRAME_S
from edge.service.control import MAX_CLIENTS
from edge.service.service import Service
from edge.service.shift import Shifts
from edge.settings import Settings
from edge.settings.service import ServiceSettings
from edge.stream import Block
from edge.supervisor import MotionSettings
from fpga_bridge import Link
from sim.rider import SyntheticRider, Wish
from sim.rig import Rig
from sim.world import Chair, Pose, Room
from tests.support.answers import Answering

OLD_PROFILE = "stored/v1/record/rider.profile"


class Ward:
    """A service with its rider and chair. It is also the service's source."""

    def __init__(self, folder, profile, opened):
        self.rider, self.wish, self.problem = SyntheticRider(1, rate_hz=250), Wish.REST, None
        self.info, self.rig, self.opened, self.read_uv = self.rider.info, Rig(), opened, []
        self.settings = Settings(
            ServiceSettings(profile=str(profile), socket=str(folder / "s")),
            records=RecordSettings(folder=str(folder / "records")),
        )
        self.answering = Answering(self.rider)
        self.service = Service(self.settings, self, Link(self.rig.port))
        opened.callback(self.service.close)
        self.run(4)

    def read(self, now_s):
        self.read_uv.append(self.rider.samples(self.wish, 5))
        return Block(self.read_uv[-1])

    def run(self, seconds=FRAME_S, pinging=None):
        for _ in range(round(seconds / FRAME_S)):
            if pinging:
                pinging.send(do="ping")
            self.decision = self.service.step(self.rig.time_s)
            self.answering.see(self.decision)
            self.rig.advance(FRAME_S)
        return self.decision.state

    def blink(self, wish, seconds, pinging=None):
        self.run(3, pinging)
        self.wish = wish
        self.run(seconds, pinging)
        self.wish = Wish.REST
        return self.run(0.5, pinging)

    def drive_off(self, pinging=None):
        self.answering.want = "forward"
        for _ in range(5):
            self.blink(Wish.GO, 3.2, pinging)
            if any(self.run(pinging=pinging) is State.FORWARD for _ in range(1000)):
                return self.run(0.2, pinging)
        raise AssertionError("the chair never set off")

    def connect(self):
        return Attendant(self)


class Attendant:
    def __init__(self, ward):
        self.ward, self.unread, self.updates = ward, b"", []
        self.socket = ward.opened.enter_context(socket.socket(socket.AF_UNIX))
        self.socket.connect(ward.settings.service.socket)
        self.socket.setblocking(False)

    def send(self, **request):
        self.socket.sendall(json.dumps(request).encode() + b"\n")

    def reply(self):
        for _ in range(5000):
            self.ward.run()
            with contextlib.suppress(BlockingIOError):
                self.unread += self.socket.recv(1 << 20)
            while b"\n" in self.unread:
                line, self.unread = self.unread.split(b"\n", 1)
                message = json.loads(line)
                if message["type"] == "reply":
                    return message
                self.updates.append(message)
            time.sleep(0.001)  # a profile loads in a thread
        raise AssertionError("no reply")

    def ask(self, do, **fields):
        self.send(do=do, **fields)
        return self.reply()


@pytest.fixture
def ward(tmp_path_factory, synthetic_profile):
    with contextlib.ExitStack() as opened:
        yield Ward(tmp_path_factory.mktemp("w"), synthetic_profile, opened)


def test_it_comes_up_disarmed_and_no_gesture_arms_it(ward):
    assert ward.blink(Wish.GO, 3.2) is State.DISARMED
    reply = ward.connect().ask("status", id=7)
    assert (reply["id"], reply["ok"], reply["status"]["not_ready"]) == (7, True, None)
    assert reply["status"]["quality"]["conditions"] == ["good"] * 3
    assert stat.S_IMODE(ward.settings.service.socket_path.stat().st_mode) == 0o660


def test_with_an_untested_stop_a_real_chair_warns_and_goes_half_a_metre(ward):
    attendant = ward.connect()
    attendant.ask("use_profile", path=str(Path(__file__).parents[2] / OLD_PROFILE))
    ward.run(4)
    warnings = " ".join(attendant.ask("arm")["status"]["warnings"])
    assert "stop is untested" in warnings
    assert "Nobody sees or hears the prompts" in warnings
    ward.drive_off()
    assert ward.run(3) is not State.FORWARD
    assert 0.3 < ward.rig.chair.distance_m <= 0.5


def test_the_menu_needs_no_profile_but_a_screen_and_stops_offering_when_that_is_lost(ward):
    console = ward.connect()
    assert console.ask("use_profile", path=None, settings={"motion": {"steer": "menu"}})["ok"]
    ward.run(4)
    assert "rider's page" in console.ask("arm")["message"]
    console.send(do="seen", now_s=ward.rig.time_s - 0.1)
    assert console.ask("arm")["status"]["screen_lag_s"] == 0.1
    ward.run(0.6)
    assert console.ask("status")["status"]["prompt"]["offer"] == "wake"
    ward.run(1)
    assert not any(ward.run() and ward.decision.prompt for _ in range(500))
    assert ward.decision.state is State.PARKED


def test_a_call_from_a_disarmed_chair_stays_until_it_is_answered(ward):
    attendant = ward.connect()
    ward.blink(Wish.STOP, 13)
    assert attendant.ask("status")["status"]["calling"]
    assert "call" in attendant.ask("use_profile", path=None)["message"]
    assert not attendant.ask("answer_call")["status"]["calling"]


def test_the_attendant_backs_a_chair_off_its_bumper_with_no_eeg(ward):
    attendant, ward.problem = ward.connect(), "The dongle was unplugged."

    def hold(direction, seconds):
        for _ in range(round(seconds / 0.1)):
            assert attendant.ask("guide", direction=direction)["ok"]
            ward.run(0.08)
        attendant.ask("guide", direction=None)
        return ward.run(2)

    chair = ward.rig.chair = Chair(Room(((0.75, -2, 0.75, 2),)), Pose())
    chair.deaf_rangers = {0, 1, 2}  # as before a curtain
    ward.run(1)
    assert hold("forward", 3) is State.FAULT
    assert "bumper" in ward.decision.reason
    assert not attendant.ask("clear")["ok"]
    hold("back", 1)
    assert not chair.sensors().bumper
    assert attendant.ask("clear")["ok"]
    assert hold("back", 2) is State.DISARMED
    assert chair.pose.x_m < 0


def test_a_stop_is_in_the_next_frame_even_if_its_sender_has_gone(ward):
    assert ward.connect().ask("arm")["status"]["state"] == "parked"
    ward.drive_off()
    other = ward.connect()
    other.send(do="stop")
    other.socket.close()
    assert ward.run() is State.DISARMED
    assert not ward.rig.motors.driving


@pytest.mark.parametrize("burst_s", [1, 2.5, 3.2, 5, 12, 60])
def test_blinking_on_after_a_stop_never_restarts_the_chair(ward, burst_s):
    ward.connect().ask("arm")
    ward.drive_off()
    ward.wish = Wish.GO  # the very rhythm that would start it, begun while it moves
    ward.run(1.5)
    states = {ward.run() for _ in range(round(burst_s / FRAME_S))}
    ward.wish = Wish.REST
    states |= {ward.run() for _ in range(100)}
    assert states <= {State.READY, State.PARKED}


@pytest.mark.parametrize(("how", "within_s"), [("closes", FRAME_S), ("falls silent", 0.54)])
def test_the_chair_stops_when_the_console_that_armed_it_is_lost(ward, how, within_s):
    console, bystander = ward.connect(), ward.connect()
    assert console.ask("arm", hold=True)["status"]["held"]
    ward.drive_off(pinging=console)
    if how == "closes":
        console.socket.close()
    assert ward.run(within_s, pinging=bystander) is State.DISARMED
    assert "console" in ward.decision.reason
    assert bystander.ask("arm")["ok"]


def test_a_second_arm_cannot_take_the_hold_away(ward):
    console = ward.connect()
    console.ask("arm", hold=True)
    assert "already armed" in ward.connect().ask("arm")["message"]
    assert ward.run(1) is State.DISARMED


def test_an_arm_that_waited_while_the_service_was_frozen_is_refused(ward):
    attendant = ward.connect()
    attendant.send(do="arm")
    ward.rig.advance(5)
    assert not attendant.reply()["ok"]
    assert ward.run(5) is State.DISARMED


def test_a_fault_needs_its_cause_gone_then_a_clear_then_an_arm(ward, synthetic_profile):
    attendant = ward.connect()
    attendant.ask("arm")
    ward.rig.chair.estop = True
    ward.run(1)
    refusal = attendant.ask("clear")
    assert not refusal["ok"]
    assert "emergency stop" in refusal["message"]
    ward.rig.chair.estop = False
    assert ward.run(1) is State.FAULT
    assert "Clear the fault" in attendant.ask("arm")["message"]
    assert not attendant.ask("use_profile", path=str(synthetic_profile))["ok"]
    assert attendant.ask("clear")["status"]["state"] == "disarmed"
    assert attendant.ask("arm")["ok"]


def test_nothing_arms_while_a_calibration_inhibits_it(ward):
    calibration, attendant = ward.connect(), ward.connect()
    assert calibration.ask("inhibit", reason="Calibrating.")["ok"]
    assert attendant.ask("arm")["message"] == "Calibrating."
    calibration.socket.close()
    assert attendant.ask("arm")["ok"]
    assert not attendant.ask("inhibit", reason="Calibrating.")["ok"]


def test_a_new_profile_starts_a_new_record_and_a_bad_one_changes_nothing(ward, synthetic_profile):
    attendant = ward.connect()
    before = attendant.ask("status")["status"]
    for bad in ({"path": "/none.profile"}, {"path": str(synthetic_profile), "rider": "../x"}):
        reply = attendant.ask("use_profile", **bad)
        assert (reply["ok"], reply["status"]["record"]) == (False, before["record"])
    after = attendant.ask("use_profile", path=None, rider="R02")["status"]
    assert (after["profile"], after["rider"]) == (None, "R02")
    assert after["record"] != before["record"]
    assert "no profile" in attendant.ask("arm")["message"]
    assert attendant.ask("use_profile", path=str(synthetic_profile))["ok"]
    ward.run(4)
    assert attendant.ask("arm")["ok"]
    assert attendant.ask("use_profile", path=None)["message"] == "Disarm the chair first."


def test_a_watcher_gets_every_sample_exactly(ward):
    watcher = ward.connect()
    watcher.ask("watch")
    ward.run(1)
    watcher.ask("status")
    parts = [np.frombuffer(base64.b64decode(u["samples"])).reshape(3, -1) for u in watcher.updates]
    first, got = watcher.updates[0]["first_sample"], np.hstack(parts)
    assert got.shape[1] >= 250
    np.testing.assert_array_equal(got, np.hstack(ward.read_uv)[:, first : first + got.shape[1]])


def test_watchers_that_never_read_neither_hold_up_the_loop_nor_keep_out_a_stop(ward):
    console = ward.connect()
    console.ask("arm", hold=True)
    for _ in range(2 * MAX_CLIENTS):
        ward.connect().send(do="watch")
        ward.run(pinging=console)
    assert ward.run(20, pinging=console) is State.PARKED
    ward.connect().send(do="stop")
    assert ward.run() is State.DISARMED


@pytest.mark.parametrize(
    "line",
    [b"arm", b"[]", b"\xff", b'{"do": "fly"}', b'{"do": ["arm"]}', b'{"do": "note"}', b"[" * 5000],
)
def test_a_request_that_makes_no_sense_is_refused_and_changes_nothing(ward, line):
    attendant = ward.connect()
    attendant.socket.sendall(line + b"\n")
    assert "Not understood" in attendant.reply()["message"]
    assert ward.run(1) is State.DISARMED


def test_a_flood_is_cut_off_but_a_stop_in_it_is_obeyed(ward):
    attendant = ward.connect()
    attendant.ask("arm")
    attendant.socket.sendall(b"x\n" * 2000 + b'{"do": "stop"}\n' + b"x\n" * 2000)
    assert ward.run() is State.DISARMED
    assert attendant.socket.recv(1) == b""


def test_parking_switched_off_is_a_standing_warning(ward):
    settings = dataclasses.replace(ward.settings, motion=MotionSettings(park_after_s=0))
    for given, count in [(ward.settings, 0), (settings, 1)]:
        with contextlib.closing(Shifts(given, ward.info)) as shifts:
            assert sum("Parking is off" in text for text in shifts.warnings) == count


def test_ctl_stops_the_chair_though_the_settings_file_has_since_been_spoilt(ward, tmp_path, cli):
    ward.connect().ask("arm")
    config = tmp_path / "chair.toml"
    config.write_text(f"[service]\nsocket = '{ward.settings.service.socket}'\n[motion]\nx = 9")
    with ThreadPoolExecutor(1) as pool:
        stop = pool.submit(cli, "ctl", "stop", "--config", config)
        while not stop.done():
            ward.run()
            time.sleep(0.001)
    assert (stop.result().status, ward.decision.state) == (0, State.DISARMED)


def test_a_second_service_is_refused_and_leaves_the_first_reachable(ward):
    with pytest.raises(BadInput, match="already running"):
        Service(ward.settings, ward, Link(None))
    assert ward.connect().ask("status")["ok"]


def test_leaving_disarms_a_moving_chair(ward):
    ward.connect().ask("arm")
    ward.drive_off()
    ward.service.step(ward.rig.time_s, leaving=True)
    ward.rig.advance(FRAME_S)
    assert not ward.rig.motors.driving
