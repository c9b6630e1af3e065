import json
from pathlib import Path

import numpy as np


def test_a_fixed_count_saved_tables_and_rolling_windows(command):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(90, 2)) @ rng.normal(size=(2, 20)) + rng.normal(size=(90, 20))
    np.savetxt("factors.csv", X, delimiter=",")
    status, output, _ = command(
        "estimate", "factors.csv", "--n-factors", 4, "--save", "out", "--json"
    )
    assert (status, json.loads(output)["n_factors"]) == (0, 4)
    assert Path("out/loadings.csv").read_text().startswith(",F1,F2,F3,F4\n")
    assert command("estimate", "factors.csv", "--save", ".")[0] == 2, "it would replace the panel"

    words = ["estimate", "factors.csv", "--rolling", 50, "--step", 20]
    windows = json.loads(command(*words, "--json", "--plot", "rolling.png")[1])["windows"]
    assert [(row["end"], row["count"]) for row in windows] == [("49", 2), ("69", 2), ("89", 2)]
    assert Path("rolling.png").exists()
    assert command(*words, "--n-factors", 2)[0] == 2


def test_rolling_counts_have_a_page(command):
    rng = np.random.default_rng(0)
    np.save(
        "panel.npy",
        rng.normal(size=(120, 2)) @ rng.normal(size=(2, 30)) + rng.normal(size=(120, 30)),
    )
    words = "--rolling", 60, "--step", 30, "--report", "pages/rolling.html"
    assert command("estimate", "panel.npy", *words)[0] == 0
    page = Path("pages/rolling.html").read_text(encoding="utf-8")
    assert "The count is always 2" in page
    assert "3 windows of 60 periods" in page
