"""The `factorcount` command. Nothing numerical is imported until a command runs."""

import argparse
import atexit
import gc
import io
import logging
import os
import shlex
import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module

_COMMANDS = (
    "estimate",
    "shocks",
    "trends",
    "breaks",
    "trial",
    "read",
    "reproduce",
    "challenge",
    "run",
    "report",
    "table",
    "plot",
    "package",
    "compare",
    "versus",
    "list",
)

BAD_INPUT = 2
STOPPED = 3
CRASHED = 4  # Python's own status would be 1, which means failed replications
INTERRUPTED = 130
PIPE_CLOSED = 141


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version  # slow to import

        print(f"factorcount {version('factorcount')}")
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    # The libraries' objects live to the end: do not sweep them again and again, nor on leaving.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a name that a console cannot show
    parser = argparse.ArgumentParser(
        prog="factorcount",
        description="Count the factors in a panel; simulate and compare the criteria that do.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version, and stop")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = {name: import_module(f"{__package__}.commands.{name}") for name in _COMMANDS}
    for name, module in commands.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.add_arguments(subparsers.add_parser(name, help=summary, description=summary))

    args, rest = parser.parse_known_args(argv)
    # argparse stops collecting positionals at the first flag; overrides may follow one.
    if rest and (args.command != "run" or any(word.startswith("-") for word in rest)):
        subparsers.choices[args.command].error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        args.overrides += rest

    args.line = shlex.join(["factorcount", *(sys.argv[1:] if argv is None else argv)])

    logging.basicConfig(format="%(message)s")
    logging.getLogger(__package__).setLevel(logging.INFO)
    try:
        return _guarded(commands[args.command].main, args)
    except KeyboardInterrupt:
        message = "\nInterrupted."
        if args.command in ("run", "reproduce", "challenge"):
            message += " Run the same command again to resume."
        print(message, file=sys.stderr)
        return INTERRUPTED
    except Exception:
        traceback.print_exc()
        return CRASHED


def _guarded(command: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    from factorcount.errors import InputError, PanelWarning
    from factorcount_experiments.errors import RunStoppedError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PanelWarning)  # the commands print them themselves
            return command(args)
    except BrokenPipeError:  # a reader such as `head` has left; no message is owed
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except MemoryError:
        print(
            "factorcount: The data do not fit in memory. Allow more, or take a subset.",
            file=sys.stderr,
        )
        return BAD_INPUT
    except (InputError, OSError, RunStoppedError) as error:
        print(f"factorcount: {error}", file=sys.stderr)
        return STOPPED if isinstance(error, RunStoppedError) else BAD_INPUT
