"""What differs on macOS and Windows, as far as it can be simulated."""

import io
import re
import sys
import zipfile
from pathlib import Path

import pytest

from factorcount import InputError
from factorcount_experiments.cli import main
from factorcount_experiments.fingerprint import is_users
from factorcount_experiments.studies.packaging.software import zipped
from factorcount_experiments.user.r import RFile


@pytest.mark.parametrize(
    "path",
    [
        "/Users/a/.matplotlib/fontlist-v390.json",
        "/Users/a/Library/Caches/numba/index",
        "/System/Library/Fonts/Helvetica.ttc",
        r"C:\Users\a\.matplotlib\fontlist-v390.json",
        r"C:\Windows\Fonts\arial.ttf",
    ],
)
def test_the_systems_caches_are_not_the_users_data(path):
    assert not is_users(path)
    assert is_users("/Users/a/study/data.csv")
    assert is_users(r"C:\Users\a\study\data.csv")


def test_a_greek_name_on_a_western_console(run, monkeypatch):
    run(estimators=["er", {"use": "gr", "name": "λ"}], replications=2)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["versus", "out", "λ", "er"]) == main(["compare", "out", "out"]) == 0


def test_a_zip_made_on_windows_keeps_the_run_bit(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    (entry,) = zipfile.ZipFile(io.BytesIO(zipped({"run.sh": b""}))).infolist()
    assert (entry.create_system, entry.external_attr >> 16 & 0o111) == (3, 0o111)


def test_r_on_windows_gets_a_message(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="Linux or macOS"):
        RFile("own.R", "key", ".", "own.R", "").start()


def test_no_command_of_the_manual_has_the_quotes_that_cmd_exe_keeps(checkout):
    for page in (checkout / "README.md", *Path(checkout, "docs").glob("*.md")):
        for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
            assert not re.search(r"(^|\s)'[^'$]*'", block), page
