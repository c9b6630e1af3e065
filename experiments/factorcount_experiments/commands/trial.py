"""Find out which criterion can be trusted on a file of your own."""

import argparse
import json
import re
import sys
from pathlib import Path

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_counting(parser, cap=15, others="all")
    panel_flags.add_order(parser)
    panel_flags.add_reading(parser)
    add = parser.add_argument_group("trials").add_argument
    add("--question", default="factors", help="what to count: factors (default), shocks or trends")
    add("--replications", metavar="N", type=int, help="of each trial (default: 60)")
    add(
        "--jobs", metavar="N", type=int, default=-1, help="worker processes (default: one per core)"
    )
    add("--out", metavar="DIR", type=Path, help="for the report (default: results/runs/trial-NAME)")
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="FILE", type=Path, help="also save the figure there (.png, .pdf, .svg)")


def main(args: argparse.Namespace) -> int:
    from factorcount.questions import question_named
    from factorcount_experiments.store.ownership import RUNS
    from factorcount_experiments.studies.trials import page
    from factorcount_experiments.studies.trials.running import REPLICATIONS, trial

    out = args.out or RUNS / re.sub(r"[^\w.-]", "_", f"trial-{args.file.stem}")
    page.check_folder(out)
    result = trial(
        panel_flags.read(args, levels=question_named(args.question).in_levels),
        question=args.question,
        replications=REPLICATIONS if args.replications is None else args.replications,
        jobs=args.jobs,
        ordered=args.ordered,
        **panel_flags.options(args),
    )
    report = result.save(out, command=args.line)
    if args.plot:
        args.plot.parent.mkdir(parents=True, exist_ok=True)
        with page.style.styled():
            page.figure(result).savefig(args.plot, dpi=200)
    panel_flags.say(
        json.dumps(result.to_dict(), indent=2) if args.json else repr(result), result.warnings
    )
    print(f"Report: {report}", file=sys.stderr if args.json else sys.stdout)
    return 0
