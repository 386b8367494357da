"""`neurochair evaluate`: a profile's cued and self-paced scores."""

import argparse
import logging
import math
from pathlib import Path

from edge.files import atomic_write
from edge.settings.motion import WAYS_TO_STEER
from neurochair.cli.decoder_options import add_decoder_options, decoder_settings, decoding_profile
from neurochair.cli.options import (
    add_json_option,
    add_recording_options,
    check_output,
    print_json,
    recording_options,
    say,
)
from neurochair.evaluation.decoding import decode_recording
from neurochair.evaluation.summary import Summary, summarise
from neurochair.evaluation.verdict import judge
from neurochair.recordings import read_recording

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="cued recordings, not used in training"
    )
    add_decoder_options(parser)
    parser.add_argument(
        "--steer",
        choices=WAYS_TO_STEER,
        default="free",
        help="the way of steering to judge (default: free)",
    )
    parser.add_argument("--out", type=Path, metavar="HTML", help="also write a report with figures")
    add_json_option(parser)
    add_recording_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.out:
        check_output(args.out, (*args.files, args.profile))
    settings, profile = decoder_settings(args), decoding_profile(args)
    options = recording_options(args)
    recordings = [read_recording(path, options, need=profile.channels) for path in args.files]
    for recording in recordings:
        recording.require_cues()
    seen = [each for each in recordings if profile.has_seen(each.info, each.samples_uv)]
    for recording in seen:
        _log.warning("%s trained this profile, so it scores too well.", recording.name)
    runs = [(each, decode_recording(each, profile, settings)) for each in recordings]
    say(f"Device: {runs[0][1].device_note}")
    summary = summarise(runs)
    verdict = judge(summary, args.steer, bool(seen))
    if args.out:
        from neurochair.evaluation.report import render_report  # matplotlib is slow to load

        thresholds = profile.operating_point(settings.false_per_minute).thresholds
        atomic_write(args.out, render_report(runs, profile, args.profile.name, thresholds, verdict))
        say(f"Wrote {args.out}.")
    if args.json:
        judged = {"steer": args.steer, "holds": verdict.holds, "verdict": verdict.text}
        print_json(summary.figures(args.steer) | judged)
    else:
        print(f"{_describe(summary)}\n{verdict.text}")
    return 0


def _describe(summary: Summary) -> str:
    paced, asked = summary.self_paced, summary.asked
    sides = f" (left {paced.hit_rate_of('left'):.0%}, right {paced.hit_rate_of('right'):.0%})"
    lines = (
        ("Cued accuracy", summary.accuracy, ".1%", f" of {summary.trials} trials"),
        ("Kappa", summary.kappa, ".2f", ""),
        ("Hits", paced.hit_rate, ".1%", sides),
        ("Wrong commands", paced.wrong_rate, ".1%", ""),
        ("False commands", paced.false_per_minute, ".2f", f" a minute, over {paced.idle_s:.0f} s"),
        ("Median latency", paced.median_latency_s, ".2f", " s"),
        ("Asked turns", asked.hit_rate, ".1%", f" right, {asked.wrong_rate:.1%} wrong"),
        ("Median answer", asked.median_latency_s, ".2f", " s"),
    )
    return "\n".join(
        f"{name:<16}" + ("nothing to measure" if math.isnan(value) else f"{value:{form}}{unit}")
        for name, value, form, unit in lines
    )
