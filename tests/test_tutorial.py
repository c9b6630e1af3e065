"""The tutorial's commands run, and print what it says that they do."""

import re
import shlex
import shutil
from pathlib import Path

from factorcount_experiments.cli import main

CHECKOUT = Path(__file__).parents[1]
PAGE = (CHECKOUT / "docs/tutorial.md").read_text()


def blocks(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", PAGE)


def test_the_tutorial_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("sh")).replace("\\\n", "").splitlines():
        program, *words = shlex.split(line)
        if program == "mkdir":
            Path(words[-1]).mkdir(parents=True)
        elif program == "cp":
            shutil.copy(CHECKOUT / words[0], words[1])
        else:
            assert (program, main(words)) == ("factorcount", 0), line
    printed = capsys.readouterr().out.splitlines()
    assert set("".join(blocks("text")).splitlines()) <= set(printed)
    assert Path("results/runs/first.md").read_text().partition("\n\n")[2].strip() in PAGE
    exec("".join(blocks("python")), {})
    assert capsys.readouterr().out.startswith("1 (1, 3)")
