"""`neurochair bench blinks`: how well stops and blinks are heard in the public recordings."""

import argparse
from pathlib import Path
from statistics import mean
from typing import Any

from edge.blinks import BLINK_CHANNELS
from edge.channels import CENTRE
from neurochair.bench.blinks import labelled, spliced
from neurochair.cli.options import add_json_option, print_json, say

_PARTS = ("spliced", "labelled", "false", "quality")
_QUALITY = ("graz2003/*.edf", "graz2008/*.edf", "physionet/*.edf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the public recordings")
    parser.add_argument("--only", choices=_PARTS, help="measure one part (default: all)")
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    spliced.riders_in(args.folder)
    measures = dict(zip(_PARTS, (_spliced, _labelled, _false, _quality), strict=True))
    figures = {part: measures[part](args.folder) for part in ([args.only] if args.only else _PARTS)}
    if args.json:
        print_json(figures)
        return 0
    for part, rows in figures.items():
        print(part)
        for name, row in rows.items():
            print(f"  {name:34} {_words(row)}")
    return 0


def _spliced(data: Path) -> dict[str, Any]:
    scores = {}
    for rider in spliced.riders_in(data):
        say(f"Training and scoring {rider}.")
        scores[rider] = spliced.rider_scores(data, rider)
    rows: dict[str, Any] = {}
    for way in next(iter(scores.values())):
        each = {rider: ways[way] for rider, ways in scores.items()}
        means = {
            key: mean(one[key] for one in each.values()) for key in ("heard", "false_per_minute")
        }
        rows[way] = {**means, **each}
    return rows


def _labelled(data: Path) -> dict[str, Any]:
    return {"frontal": labelled.frontal_scores(data), "central": labelled.central_scores(data)}


def _false(data: Path) -> dict[str, Any]:
    sets = {
        "physionet at the centre": ("physionet/*.edf", CENTRE),
        "physionet with Fp1 and Fp2": ("physionet/*.edf", BLINK_CHANNELS),
        "graz2003": ("graz2003/*.edf", CENTRE),
        "foreheads": ("foreheads/*.bdf", BLINK_CHANNELS),
    }
    return {
        name: labelled.false_gestures(labelled.load(path, channels) for path in data.glob(pattern))
        for name, (pattern, channels) in sets.items()
    }


def _quality(data: Path) -> dict[str, Any]:
    central = sorted(f"blinks/{path.name}" for path in data.glob("blinks/central_*"))
    shares = {each: labelled.quality_shares(data.glob(each)) for each in (*_QUALITY, *central)}
    names = ("gated", "halted", "fault")
    return {
        pattern: dict(zip(names, each, strict=True)) for pattern, each in shares.items() if each
    }


def _words(row: dict[str, Any]) -> str:
    return ", ".join(
        f"{key} {'/'.join(f'{each:.2f}' for each in value.values())}"
        if isinstance(value, dict)
        else f"{key} {value:.3g}"
        for key, value in row.items()
    )
