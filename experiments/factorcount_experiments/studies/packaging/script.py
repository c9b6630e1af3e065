"""run.sh, which installs the software, makes the study again and checks the results."""

import shlex
import sys

from factorcount_experiments.studies.packaging.steps import Steps

_TEXT = """#!/bin/sh
# Makes every result, table and figure again. For a shorter run: REPLICATIONS=20 ./run.sh
set -eu
cd "$(dirname "$0")"
HERE="$PWD"
is_right() {{ "$1" -c 'import sys; sys.exit(sys.version_info[:2] != ({major}, {minor}))'; }}
if ! {{ is_right .venv/bin/python && .venv/bin/python check.py software; }} 2>/dev/null; then
    PYTHON="${{PYTHON:-$(command -v python{major}.{minor} || echo python3)}}"
    if ! is_right "$PYTHON"; then
        echo "The packages' versions need Python {major}.{minor}. Name it: PYTHON=PATH ./run.sh" >&2
        exit 2
    fi
    rm -rf .venv
    "$PYTHON" -m venv .venv
    .venv/bin/python -m pip install --quiet --requirement requirements.txt {wheel}
fi
PATH="$HERE/.venv/bin:$PATH"
OUTPUT="$HERE/output${{REPLICATIONS:+-$REPLICATIONS}}"
RESULTS="$OUTPUT/results"
factorcount --version
mkdir -p {working}
cd {working}
{commands}
[ -n "${{REPLICATIONS:-}}" ] || python "$HERE/check.py" results "$RESULTS"
echo "The tables and figures are in $OUTPUT."
"""


def text(steps: Steps, wheel: str, working: str, has_failures: bool) -> str:
    lines = []
    for words in steps.runs:
        key = "replications" if words[0] == "run" else "--replications"
        lines.append(f"{line(words)} ${{REPLICATIONS:+{key}=$REPLICATIONS}}")
        if has_failures:
            lines[-1] += " || [ $? = 1 ]  # some replications failed for the authors too"
    return _TEXT.format(
        major=sys.version_info.major,
        minor=sys.version_info.minor,
        wheel=wheel,
        working=shlex.quote(working),
        commands="\n".join([*lines, *map(line, steps.outputs)]),
    )


def line(words: list[str]) -> str:
    return " ".join(["factorcount", *map(_quoted, words)])


def _quoted(word: str) -> str:
    variable, slash, rest = word.partition("/")
    if variable not in ("$RESULTS", "$OUTPUT"):
        return shlex.quote(word)
    return f'"{variable}"{slash}{shlex.quote(rest) if rest else ""}'
