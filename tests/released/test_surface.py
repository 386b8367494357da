"""Promise: a program written against a release keeps working.

The keys of `--json` are checked by the `cli` fixture, each time that any test asks for JSON.
"""

import dataclasses
import json
import subprocess
import sys

import pytest

import edge.stream
import neurochair.records
from edge.settings import Settings
from neurochair.cli import ctl
from tests.released import surface
from tests.released.service import socket_fields
from tests.released.surface import lost_keys, released


def lost_flags():
    return released("flag") - set(surface.command_flags())


def lost_names():
    paths = {line.split()[1] for line in released("name")}
    return released("name") - {line for path in paths for line in surface.names(path)}


def test_every_released_command_flag_and_choice_is_still_there():
    assert lost_flags() == set()


def test_every_released_python_name_keeps_its_arguments_and_members():
    assert lost_names() == set()


def test_the_socket_keeps_its_requests_and_fields(tmp_path, synthetic_profile):
    assert released("socket") - set(socket_fields(tmp_path, synthetic_profile)) == set()


def test_the_console_keeps_its_routes_and_actions():
    assert released("route") - set(surface.routes()) == set()
    assert released("action") - surface.page_actions(Settings()) == set()


@pytest.mark.parametrize("line", sorted(released("module")))
def test_every_released_module_still_runs(line):
    module, *words = line.split()[1:]
    command = [sys.executable, "-m", module, *words, "--help"]
    assert "usage:" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_pin_notices_a_lost_flag(monkeypatch):
    monkeypatch.setattr(ctl, "add_json_option", lambda parser: None)
    assert "flag ctl --json" in lost_flags()


def test_the_pin_notices_a_lost_name_or_field(monkeypatch):
    monkeypatch.delattr(neurochair.records, "open_record")
    monkeypatch.setattr(edge.stream, "Block", dataclasses.make_dataclass("Block", ["samples_uv"]))
    assert {"name neurochair.records.open_record", "name edge.stream.Block .lost"} <= lost_names()


def test_the_pin_notices_a_lost_key():
    commands = dict.fromkeys(("left", "right", "stop", "back", "call", "park"), 0)
    printed = {"commands": commands, "turned_deg": 0, "faults": []}
    assert lost_keys(["run", "--json"], json.dumps(printed)) == {
        "json run .distance_m",
        "json run .commands .forward",
    }
