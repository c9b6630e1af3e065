"""The search against brute force and a peer, and the regimes that users get."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, estimate, estimate_breaks
from factorcount.questions.breaks import search
from factorcount.questions.breaks.dating import components, qml_dates
from factorcount.spectrum import Eigenvectors, Spectrum
from factorcount_experiments import trial
from factorcount_experiments.cli import main
from factorcount_experiments.designs.breaks import BreaksModel
from factorcount_experiments.designs.innovations import Gaussian

FOLDER = Path(__file__).parent
# The answers of fmbqml 0.1.4, by Duan, Bai and Han, on synthetic panels.
PEER = pd.read_csv(FOLDER / "peer_fmbqml.csv", dtype={"dates": str}).fillna({"dates": ""})


def panel(seed=0, N=60, T=240, **design):
    model = BreaksModel(**{"factors": 3} | design)
    return model.draw(np.random.default_rng(seed), N, T, Gaussian()).panel()


@pytest.mark.parametrize("peer", list(PEER.itertuples()), ids=PEER["panel"])
def test_the_authors_package_agrees(peer):
    X = np.load(FOLDER / "break_panels.npz")[peer.panel].astype(float)
    inputs = Spectrum.from_panel(X, demean=False), Eigenvectors(X), 10, "ic_p2"
    assert qml_dates(*inputs, trim=0.15, max_dates=3) == list(map(int, peer.dates.split()))
    costs = search.Costs(components(*inputs))
    single = search.best_dates(costs, int(np.ceil(0.15 * peer.T)), 1)[1]
    assert (costs.r, single) == (peer.pseudo_factors, [peer.single_date])
    assert costs.total([]) - costs.total(single) == pytest.approx(peer.sup_lr, abs=1e-3)


def test_the_search_is_brute_force():
    F = np.random.default_rng(1).standard_t(3, (26, 2))

    def cost(dates):
        parts = np.split(F, dates)
        if min(map(len, parts)) < 4:
            return np.inf
        return sum(len(f) * np.log(np.linalg.det(f.T @ f / len(f))) for f in parts)

    for m, dates in enumerate(search.best_dates(search.Costs(F), shortest=4, most=3)):
        assert tuple(dates) == min(combinations(range(1, 26), m), key=cost)


@pytest.mark.parametrize(
    ("design", "dates", "counts"),
    [
        ({"redraw": (1, 1, 1)}, [119], [3, 3]),
        ({"added": 1}, [119], [3, 4]),
        ({"redraw": (1, 0, 0), "at": (1 / 3, 2 / 3)}, [79, 159], [3, 3, 3]),
    ],
)
def test_regimes_are_found_asked_or_not(design, dates, counts):
    X = panel(**design)
    found = estimate_breaks(X)
    assert found.dates == pytest.approx(dates, abs=3)
    assert (found.regimes["count"].tolist(), found.n_breaks) == (counts, len(dates))
    unasked = estimate(X, criteria=[])
    pd.testing.assert_frame_equal(unasked.regimes, found.regimes)
    assert unasked.n_factors == found.n_factors == BreaksModel(factors=3, **design).n_factors
    assert f"{found.n_factors} over the whole sample: 3 up to" in str(unasked).splitlines()[2]


def test_a_change_of_variance_is_dated_and_splits_no_count():
    X = panel(growth=3)
    found = estimate_breaks(X)
    assert (found.changes, found.n_breaks) == (["variance"], 0)
    assert estimate(X, criteria=[]).regimes.to_numpy().tolist() == [[0, 239, 3]]


@pytest.mark.parametrize("design", [{}, {"volatility": 0.5}, {"df": 3}])
def test_stable_panels_are_rarely_split(design):
    splits = [len(estimate(panel(seed, **design), criteria=[]).regimes) > 1 for seed in range(20)]
    assert sum(splits) <= 1


def test_people_have_no_regimes():
    assert len(estimate(panel(redraw=(1, 1, 1)), ordered=False, criteria=[]).regimes) == 1
    X = panel(T=600, loading_mean=1.0)
    assert len(estimate(X[np.argsort(X.sum(axis=1))], criteria=[]).regimes) == 1


def test_a_long_panel_is_searched_on_a_grid_and_dated_as_finely():
    found = estimate_breaks(panel(N=30, T=3001, factors=1, redraw=(1,), at=(0.3337,)), criteria=[])
    assert found.dates == pytest.approx([1000], abs=3)
    assert any("coarser grid" in step for step in found.steps)


@pytest.mark.parametrize("shape", [(30, 20), (60, 4), (45, 200)])
@pytest.mark.parametrize("factors", [0, 1])
def test_small_panels_have_one_regime(shape, factors):
    found = estimate_breaks(panel(T=shape[0], N=shape[1], factors=factors))
    assert (found.dates, len(found.regimes)) == ([], 1)
    assert "No date was found" in str(found)


def test_a_panel_without_noise():
    X = panel(redraw=(1, 1, 1), theta=1e-30)
    assert estimate_breaks(X, criteria=[]).dates == [119]


@pytest.mark.renders
def test_the_command_gives_every_output(tmp_path, capsys):
    months = pd.period_range("1998-07", periods=240, freq="M")
    pd.DataFrame(panel(redraw=(1, 1, 1)), months).add_prefix("x").to_csv(tmp_path / "in.csv")
    files = {flag: tmp_path / name for flag, name in [("--report", "a.html"), ("--latex", "a.tex")]}
    flags = [str(word) for pair in files.items() for word in pair]
    assert main(["breaks", str(tmp_path / "in.csv"), "--json", *flags]) == 0
    found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (found["dates"], found["changes"]) == (["2008-06"], ["loadings"])
    assert found["regimes"][1] == {"start": "2008-07", "end": "2018-06", "count": 3}
    assert [test["factors"] for test in found["tests"]] == [6, 3, 3]
    assert all("3 up to 2008-06, and 3 after" in path.read_text() for path in files.values())


def test_trials_refuse_the_question():
    with pytest.raises(InputError, match="cannot judge"):
        trial(panel(), question="breaks")
