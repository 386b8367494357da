"""The manual's examples must work as they are written."""

import contextlib
import importlib.util
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys

import edfio
import numpy as np
import pytest

from edge.decoder import load_profile
from edge.errors import BadInput
from edge.settings import load_settings
from neurochair.cli import COMMANDS, GROUPS, _parser
from sim.courses import load_course
from sim.rider import SyntheticRider, Wish
from tests.support.gateware import needs_compiler
from tests.support.manual import PAGES, ROOT, blocks, commands, defined_tests, page, prose
from tests.support.processes import running, wait_for

STORED = ROOT / "tests" / "stored" / "v1"
# Each of these runs as it is written, with these words added so that it ends in seconds.
RUN = {
    **dict.fromkeys(("inspect", "train", "decode", "evaluate", "blinks", "report"), ""),
    "run --replay": "",
    "screen": "--channels C3,Cz,C4",
    "bench courses": "--runs 1 --jobs 1",
    "bench faults": "--fault e-stop --controller model --jobs 1",
    "bench riders": "--only S004 --steer menu --runs 1 --jobs 1",
}
# These need a device, a service or minutes. The test beside each runs it with what it needs.
RUN_BY = {
    "sim chair": "test_the_gateware_s_example_jogs_the_chair",
    "jog": "test_the_gateware_s_example_jogs_the_chair",
    "sim headset": "test_the_simulators_example_drives_a_rider_who_has_no_profile",
    "run --config": "test_the_simulators_example_drives_a_rider_who_has_no_profile",
    "ctl arm": "test_the_simulators_example_drives_a_rider_who_has_no_profile",
    "gateware build": "test_a_bitstream_with_every_option_is_proved_and_meets_timing",
    "gateware verilog": "test_the_verilog_synthesises_for_the_virtex_4",
    "bench accuracy": "test_bench_accuracy_scores_the_peers_on_the_same_split",
    "bench speed": "test_bench_speed_drives_the_real_service",
    "doctor": "test_a_sound_chair_passes_alone_and_beside_its_armed_service",
    "calibrate": "test_a_terminal_calibration_pauses_resumes_trains_and_puts_its_profile_to_use",
    "console": "test_under_systemd_the_token_stays_out_of_the_journal",
    "demo --rehearse": "test_a_second_rider_inherits_nothing_from_the_first",
}


def examples(find):
    found = [
        pytest.param(example, id=f"{name}-{number}")
        for name, text in PAGES.items()
        for number, example in enumerate(find(text), 1)
    ]
    assert found
    return pytest.mark.parametrize("example", found)


def python_examples(live):
    return examples(lambda text: [c for c in blocks(text, "python") if ("/tmp/" in c) == live])


def entry(table, words):
    return table.get(" ".join(words[:2]), table.get(words[0]))


def quick_commands(text):
    """The README's have a test of their own, which holds them to its figures."""
    return [w for w in commands(text) if entry(RUN, w) is not None and text != PAGES["README.md"]]


def write_recording(path, info, samples_uv, cues):
    is_bdf = path.suffix == ".bdf"
    kind, file = (edfio.BdfSignal, edfio.Bdf) if is_bdf else (edfio.EdfSignal, edfio.Edf)
    signals = [
        kind(row, info.rate_hz, label=label, physical_dimension="uV")
        for label, row in zip(info.channels, samples_uv, strict=True)
    ]
    file(signals, annotations=[edfio.EdfAnnotation(*cue) for cue in cues]).write(path)


@pytest.fixture(scope="module")
def readers_files(tmp_path_factory, synthetic_profile):
    """The files that the examples take a reader to have."""
    folder = tmp_path_factory.mktemp("reader")
    for seed, name in enumerate(("day1.edf", "day2.edf", "day3.edf", "run.edf", "session.bdf")):
        run = SyntheticRider(2 * seed + 1).calibration(4)
        write_recording(folder / name, run.info, run.samples_uv, run.cues)
    rider, wishes = SyntheticRider(1), [(Wish.REST, 8), (Wish.STOP, 1), (Wish.REST, 1)] * 4
    stops_uv = np.hstack([rider.samples(wish, s * round(rider.info.rate_hz)) for wish, s in wishes])
    cues = [(onset_s, 1, "blink_stop") for onset_s in (8, 18, 28, 38)]
    write_recording(folder / "stops.bdf", rider.info, stops_uv, cues)
    shutil.copy(synthetic_profile, folder / "rider.profile")
    shutil.copy(STORED / "record" / "rider.profile", folder / "old.profile")
    shutil.copytree(STORED / "record", folder / "records" / "2026-01-01T090000Z-R01")
    (folder / "chair.toml").write_text('[records]\nfolder = "records"\n')
    (folder / "home.toml").write_text(blocks(page("simulator.md"), "toml")[-1], "utf-8")
    return folder


@pytest.fixture
def readers_folder(tmp_path, monkeypatch, readers_files):
    monkeypatch.chdir(shutil.copytree(readers_files, tmp_path / "reader"))


@contextlib.contextmanager
def shell(script, folder):
    """Runs an example in bash, with a pipe to type into, and ends all that it started."""
    command = f'neurochair() {{ {shlex.quote(sys.executable)} -m neurochair "$@"; }}\n'
    words = ["bash", "-c", command + script.replace("/tmp/", f"{folder}/")]
    with subprocess.Popen(words, cwd=folder, stdin=subprocess.PIPE, start_new_session=True) as bash:
        try:
            yield bash
        finally:
            os.killpg(bash.pid, signal.SIGKILL)


def last_traced(folder):
    return json.loads((folder / "trace.jsonl").read_text().split("\n")[-2])


@examples(lambda text: blocks(text, "toml"))
def test_every_settings_file_and_course_loads(example, tmp_path):
    path = tmp_path / "example.toml"
    path.write_text(example, "utf-8")
    assert load_course(str(path)) if "\ngoal = " in example else load_settings(path)


@examples(commands)
def test_every_command_in_an_example_is_understood(example):
    assert _parser(example).parse_args(example).run_command


def test_every_command_in_an_example_is_run_by_a_test():
    shown = [words for text in PAGES.values() for words in commands(text)]
    assert [words for words in shown if entry(RUN | RUN_BY, words) is None] == []
    assert set(RUN_BY.values()) <= defined_tests()


@examples(lambda text: sorted(set(re.findall(r"`neurochair ([a-z][^`]*)`", prose(text)))))
def test_every_command_in_a_sentence_exists_with_its_flags(example, capsys):
    words = example.split()
    name = words[: 2 if words[0] in GROUPS else 1]
    if name[-1].isupper() or " ".join(name) in GROUPS:  # as in `neurochair bench NAME`
        return
    assert " ".join(name) in COMMANDS
    shown = ""
    for asked in (name, words[: len(name) + 1]):  # some commands have commands of their own
        with contextlib.suppress(SystemExit, BadInput):
            _parser(asked).parse_args([*asked, "--help"])
        shown += capsys.readouterr().out
    assert set(re.findall(r"--[\w-]+", example)) <= set(re.findall(r"--[\w-]+", shown))


def test_every_script_and_make_target_exists():
    manual = "".join(PAGES.values())
    modules = set(re.findall(r"python -m (tests[\w.]*\w)", manual))
    assert modules
    assert [name for name in modules if not importlib.util.find_spec(name)] == []
    targets = set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.M))
    assert set() < set(re.findall(r"(?:`|^)make ([a-z-]+)(?:`| +#)", manual, re.M)) <= targets
    paths = re.findall(r"`pytest (tests[\w/.]*)", manual)
    assert [path for path in paths if not (ROOT / path).exists()] == []


@examples(quick_commands)
def test_every_quick_command_runs(example, cli, readers_folder, request, monkeypatch):
    for trainer in ("riders.train_synthetic", "subjects.train_profile"):  # `train` has its examples
        monkeypatch.setattr(f"neurochair.bench.{trainer}", lambda *_: load_profile("rider.profile"))
    words = [*example, *entry(RUN, example).split()]
    for place, word in enumerate(words):
        if word == "FOLDER" or word.startswith("S042R"):
            data = request.getfixturevalue("data")
            words[place] = data if word == "FOLDER" else data / "physionet" / word
    outcome = cli(*words)
    assert outcome.status == 0, outcome.err


@python_examples(live=False)
def test_every_python_example_runs(example, readers_folder):
    exec(example, {})


@pytest.mark.realtime
@python_examples(live=True)
def test_every_python_example_with_a_port_runs(example, tmp_path):
    trace = tmp_path / "trace.jsonl"
    with running("sim", "chair", "--link", tmp_path / "chair", "--trace", trace):
        wait_for((tmp_path / "chair").exists)
        exec(example.replace("/tmp/", f"{tmp_path}/"), {})
        assert ('"driving": true' in trace.read_text()) == ("/tmp/chair" in example)


@pytest.mark.realtime
def test_the_simulators_example_drives_a_rider_who_has_no_profile(cli, tmp_path):
    text, config = page("simulator.md"), tmp_path / "chair.toml"
    config.write_text(blocks(text, "toml")[0].replace("/tmp/", f"{tmp_path}/"))

    def is_armed():
        status = cli("ctl", "status", "--config", config, "--json")
        return status.status == 0 and status.json["state"] == "parked"

    with shell(blocks(text, "sh")[0], tmp_path) as bash:
        wait_for(is_armed, timeout_s=60)
        bash.stdin.write(b"forward\n")
        bash.stdin.flush()
        wait_for(lambda: last_traced(tmp_path)["speed_mps"] > 0.2, timeout_s=40)


@pytest.mark.realtime
@needs_compiler
def test_the_gateware_s_example_jogs_the_chair(tmp_path):
    with shell(blocks(page("gateware.md"), "sh")[-1], tmp_path) as bash:
        bash.stdin.write(b"y\n")
        bash.stdin.flush()
        assert bash.wait(180) == 0
        assert last_traced(tmp_path)["distance_m"] > 0.1


def test_the_readme_s_steps_give_the_figures_that_it_quotes(cli, data, tmp_path, monkeypatch):
    for recording in data.glob("physionet/S042*.edf"):
        (tmp_path / recording.name).symlink_to(recording)
    monkeypatch.chdir(tmp_path)
    steps = PAGES["README.md"].partition("## On real EEG")[2].partition("\n## ")[0]
    printed = {}
    for words in commands(steps):
        outcome = cli(*words)
        assert outcome.status == 0, outcome.err
        printed[words[0]] = outcome.out
    # Another processor or another JAX may move one trial in the thirty, or one false turn.
    for quoted, shown, slack in [
        (r"([\d.]+)% of cued", r"Cued accuracy +([\d.]+)", 3.5),
        (r"([\d.]+)% of tries", r"Hits +([\d.]+)", 3.5),
        (r"([\d.]+) false turns", r"False commands +([\d.]+)", 0.6),
    ]:
        figure = float(re.search(shown, printed["evaluate"])[1])
        assert float(re.search(quoted, " ".join(steps.split()))[1]) == pytest.approx(
            figure, abs=slack
        )
    assert "It never went forward" in printed["run"]
