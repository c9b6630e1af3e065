"""Write a replication package of stored results, for a journal's data editor."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the results of a run, a sweep or a paper")
    add("--out", metavar="FILE", type=Path, default=Path("replication.zip"), help="ending in .zip")
    add("--license", metavar="NAME", default="", help="of your own code, such as MIT")
    add(
        "--include",
        metavar="PATH",
        action="append",
        default=[],
        help="a further file or folder, even if hidden or outside the study's; repeatable",
    )


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.studies.packaging.archive import package

    print("\n".join(package(args.folder, args.out, license=args.license, include=args.include)))
    print(f"\nPackage: {args.out}")
    return 0
