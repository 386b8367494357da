"""`neurochair train`: cued recordings in, one profile out."""

import argparse
import contextlib
import dataclasses
import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from edge.decoder import Profile, load_profile, save_profile
from edge.settings.motion import WAYS_TO_STEER
from neurochair.cli.decoder_options import add_budget_option
from neurochair.cli.options import (
    add_json_option,
    add_recording_options,
    check_output,
    print_json,
    recording_options,
    seed_number,
)
from neurochair.training import (
    CELLS,
    PRESETS,
    Progress,
    TrainingOptions,
    fit_blinks,
    read_for_training,
    stop_advice,
    train_profile,
    with_blinks,
)
from neurochair.training.electrodes import decodable

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = TrainingOptions()
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="one rider's recordings, oldest first"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="PROFILE", help="file to write")
    parser.add_argument(
        "--upgrade",
        type=Path,
        metavar="PROFILE",
        help="keep this profile's decoder, and learn only the blinks, from a stop test",
    )
    parser.add_argument(
        "--cell", choices=CELLS, default=defaults.cell, help="the recurrent cell (default: gru)"
    )
    parser.add_argument(
        "--preset",
        choices=PRESETS,
        default=defaults.preset,
        help="the paper's presets are for comparison: they know no rest, and do not adapt",
    )
    parser.add_argument(
        "--seed", type=seed_number, default=0, metavar="N", help="of the networks (default: 0)"
    )
    parser.add_argument(
        "--keep-channels",
        action="store_true",
        help="decode all of --channels, even if C3, Cz and C4 alone do as well on held-out blocks",
    )
    add_budget_option(parser, defaults.false_per_minute)
    add_json_option(parser)
    add_recording_options(parser)


def run(args: argparse.Namespace) -> int:
    check_output(args.out, args.files)
    options = TrainingOptions(args.preset, args.cell, args.seed, args.false_per_minute)
    recordings = [read_for_training(path, recording_options(args)) for path in args.files]
    if args.keep_channels:
        options = dataclasses.replace(options, channels=decodable(recordings[0].info.channels))
    if args.upgrade:
        profile = with_blinks(load_profile(args.upgrade), fit_blinks(recordings))
    else:
        with _progress_bar() as progress:
            profile = train_profile(recordings, options, progress)
    save_profile(profile, args.out)
    if advice := stop_advice(profile):
        _log.warning("%s", advice)
    if args.json:
        print_json(_figures(profile))
    else:
        print(_describe(profile, args.out))
    return 0


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress]:
    """The bar appears with the first progress, so that bad input gets its message alone."""
    bars: list[Any] = []

    def progress(done: float, stage: str) -> None:
        if not bars:
            layout = "{desc:<18} {percentage:3.0f}% |{bar:30}| {elapsed}"
            interval_s = 0.1 if sys.stderr.isatty() else 2.0
            bars.append(tqdm(total=100, desc=stage, bar_format=layout, mininterval=interval_s))
        bars[0].set_description_str(stage, refresh=False)
        bars[0].update(round(100 * done) - bars[0].n)
        if done == 1:
            bars[0].close()  # so that a last warning has its own line

    try:
        yield progress
    finally:
        for bar in bars:
            bar.close()


def _figures(profile: Profile) -> dict[str, object]:
    check, test = profile.validation, profile.stop_test
    return {
        "cv_accuracy": check.accuracy if profile.decodes else None,
        "fit_to_drive": check.fit,
        "cv_interval": [check.low, check.high],
        "chance": check.chance,
        "trials": check.trials,
        "verdict": check.verdict,
        "channels": profile.channels,
        "rest_s": profile.rest_s,
        "self_paced": dataclasses.asdict(profile.operating_point()),
        "steer": profile.steer,
        "can_steer": [way for way in WAYS_TO_STEER if profile.can_steer(way)],
        "strong_side": profile.strong_side and profile.strong_side.value,
        "outlook": profile.outlook,
        "stop_heard": test and test.heard,
        "stop_test": test and dataclasses.asdict(test),
    }


def _describe(profile: Profile, out: Path) -> str:
    check, point = profile.validation, profile.operating_point()
    stops = "".join(f"\n{test}" for test in (profile.stop_test, profile.central_stop_test) if test)
    if not profile.decodes:
        return f"Wrote {out}. {check.verdict}{stops}"
    return (
        f"Wrote {out}, for {', '.join(profile.channels)}.\n"
        f"Cross-validated accuracy: {check.accuracy:.1%} of {check.trials} trials (95% interval "
        f"{check.low:.1%} to {check.high:.1%}; chance {check.chance:.1%}).\n"
        f"Self-paced: {point.hit_rate:.0%} hits, {point.wrong_rate:.0%} wrong, "
        f"{point.false_per_minute:.1f} false commands a minute.\n{check.verdict}{stops}\n"
        f'Advice: steer = "{profile.steer}", under [motion]. {profile.outlook}'
    )
