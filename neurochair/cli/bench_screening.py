"""`neurochair bench screening`: the figures of docs/reference/screening.md."""

import argparse
from pathlib import Path

from neurochair.bench.screening.false_verdicts import false_verdicts
from neurochair.bench.screening.papers import paper_findings
from neurochair.bench.screening.physionet import runs_in
from neurochair.bench.screening.speed import speed
from neurochair.cli.options import add_json_option, positive_int, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    studies = parser.add_subparsers(required=True, metavar="STUDY")
    folder_help = "the public recordings, or PhysioNet's S042R04.edf and the like"

    papers = studies.add_parser("papers", help="the papers' findings on each PhysioNet subject")
    papers.add_argument("folder", type=Path, help=folder_help)
    papers.set_defaults(study=lambda args: paper_findings(runs_in(args.folder)))

    timing = studies.add_parser("speed", help="time and memory for one subject; DFA beside nolds")
    timing.add_argument("folder", type=Path, help=folder_help)
    timing.add_argument("--subject", default="S042")
    timing.set_defaults(study=lambda args: speed(runs_in(args.folder), args.subject))

    noise = studies.add_parser("noise", help="the verdicts on sessions of noise")
    noise.add_argument("--sessions", type=positive_int, default=100, help="of each kind")
    noise.set_defaults(study=lambda args: false_verdicts(args.sessions))

    for study in (papers, timing, noise):
        add_json_option(study)  # which is all that they print


def run(args: argparse.Namespace) -> int:
    print_json(args.study(args))
    return 0
