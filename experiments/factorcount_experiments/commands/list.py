"""List the estimators, with what each assumes, and the models and experiments."""

import argparse
import shutil
import textwrap


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config-dir", metavar="DIR", help="also list your own models")


def main(args: argparse.Namespace) -> int:
    from factorcount.questions import QUESTIONS
    from factorcount_experiments.config.catalogue import GROUPS, open_catalogue
    from factorcount_experiments.config.paper import built_in

    with open_catalogue(args.config_dir) as catalogue:
        files = {group: catalogue.names(group) for group in GROUPS}
    registries = {f"Criteria for the number of {name}": q.criteria for name, q in QUESTIONS.items()}
    for question in QUESTIONS.values():
        registries |= question.companions
    for title, registry in registries.items():
        print(title)
        for name, estimator in registry.items():
            slow = " Slow." if estimator.slow else ""
            _entry(name, f"{estimator.source}. Assumes: {estimator.assumes}.{slow}")
        print()
    print("Papers, for `factorcount reproduce`")
    for paper in sorted(built_in().values(), key=lambda paper: not paper.default):
        _entry(paper.name, paper.citation)
    print("\nConfig files")
    for group, names in files.items():
        _entry(group, ", ".join(names))
    return 0


def _entry(name: str, text: str) -> None:
    width = max(shutil.get_terminal_size().columns, 60)
    margin = f"  {name:<21} "
    print(textwrap.fill(text, width, initial_indent=margin, subsequent_indent=" " * 24))
