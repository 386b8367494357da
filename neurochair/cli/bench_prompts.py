"""`neurochair bench prompts`: the figures of docs/reference/prompts.md."""

import argparse
from pathlib import Path

from neurochair.bench.prompts.measure import PARTS, measure_prompts
from neurochair.cli.bench_options import add_seed_option
from neurochair.cli.options import add_json_option, positive_int, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", type=Path, metavar="FOLDER", help="the public recordings")
    parser.add_argument(
        "--only",
        nargs="+",
        choices=PARTS,
        default=PARTS,
        help="the menu; go and stop; false starts; bursts and stops; nobody answering. The central "
        "ones have no Fp1",
    )
    parser.add_argument(
        "--runs",
        nargs="+",
        type=positive_int,
        default=(8, 12),
        metavar="N",
        help="the PhysioNet runs that the blinks are laid over (default: 8 12)",
    )
    parser.add_argument(
        "--tries", type=positive_int, default=60, metavar="N", help="for each rider (default: 60)"
    )
    parser.add_argument("--jobs", type=positive_int, metavar="N", help="processes to use")
    add_seed_option(parser)
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    table = measure_prompts(args.data, args.only, args.runs, args.tries, args.seed, args.jobs)
    if args.json:
        print_json(table)
        return 0
    for part, rows in table.items():
        print(part)
        for name, figures in rows.items():
            print(f"  {name:10}", *(f"{key} {value:<7.3g}" for key, value in figures.items()))
    return 0
