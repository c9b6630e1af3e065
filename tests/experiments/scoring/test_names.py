"""Names decide whenever both the estimate and the truth have them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount_experiments import Results
from factorcount_experiments.scoring.outputs import OutputError
from factorcount_experiments.scoring.returns import scored

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
BETA = pd.Series({"x": 1.0, "z": -2.0})
MATRIX = pd.DataFrame([[1.0, 2], [3, 5], [7, 4]], ["a", "b", "c"], ["u", "v"])


def pairs(value, truth, name="beta"):
    return {part: own[:2] for part, own in scored({name: value}, {name: truth}).stored.items()}


@pytest.mark.parametrize(
    "value", [BETA[::-1], {"z": -2, "x": 1}, BETA[::-1].to_frame(), BETA[::-1].to_frame().T]
)
@pytest.mark.parametrize("truth", [BETA, dict(BETA)])
def test_a_vector_in_another_order(value, truth):
    assert pairs(value, truth) == {"beta[x]": (1, 1), "beta[z]": (-2, -2)}


def test_position_decides_if_one_side_has_no_names():
    assert pairs(BETA.to_numpy(), BETA) == pairs(BETA, BETA.to_numpy()) == pairs(BETA, BETA)


def test_a_sorted_series_keeps_its_numbering():
    truth = pd.Series([3.0, 1.0])
    assert set(pairs(truth.sort_values(), truth).values()) == {(3, 3), (1, 1)}


@pytest.mark.parametrize("names", [["x", "w"], ["z", "Intercept"], ["x", "x"]])
def test_names_that_do_not_match_are_an_error(names):
    with pytest.raises(OutputError, match="its truth has x, z"):
        pairs(BETA.set_axis(names), BETA)


def test_matrices_are_matched_by_name_too():
    assert pairs(MATRIX.iloc[::-1, ::-1], MATRIX, "A")["A array"][0] == 0
    rotated = MATRIX[::-1].set_axis(["PC1", "PC2"], axis=1)
    assert pairs(rotated, MATRIX, "loadings")["loadings array"][0] == pytest.approx(1)


R = """
design <- function(N, T) {
  x <- rnorm(T); z <- rnorm(T)
  X <- matrix(rnorm(N * T), T, dimnames = list(NULL, paste0("s", 1:N)))
  data <- list(d = data.frame(y = x - 2 * z, x, z, g = factor(rep(c("a", "b"), T / 2))),
               g = factor(1:T %% 5, ordered = TRUE), when = as.Date("2020-01-31"), k = 3L,
               model = y ~ z + x - 1, M = diag(1))
  list(X, list(beta = c(x = 1, z = -2), slope = 1), data)
}
ols <- function(d, model) list(beta = coef(lm(model, d)), slope = coef(lm(model, d))[2])
column <- function(d) {
  X <- as.matrix(d[c("z", "x")])
  list(beta = solve(crossprod(X), crossprod(X, d$y)))
}
intercept <- function(d) list(beta = coef(lm(y ~ z, d)))
as_it_was <- function(panel, g, when, k, M) {
  stopifnot(is.ordered(g), inherits(when, "Date"), is.integer(k), is.matrix(M))
  list(levels = nlevels(g), named = colnames(panel)[2] == "s2")
}
"""


@needs_r
def test_what_r_returns_keeps_its_names_and_its_form(run):
    def in_python(d, g):
        return {"levels": len(g.categories), "sum": np.ptp(d.y - d.x + 2 * d.z)}

    Path("own.R").write_text(R)
    names = [f"own.R:{name}" for name in ("ols", "column", "intercept", "as_it_was")]
    summary = run(model="own.R:design", estimators=[*names, in_python], replications=3)
    values = summary.set_index(["estimator", "metric"])["value"]
    exact = [(name, f"beta[{own}].rmse") for name in ("ols", "column") for own in "xz"]
    assert values[[*exact, ("ols", "slope.rmse"), ("in_python", "sum.mean")]].max() < 1e-12
    assert values["as_it_was", "levels.mean"] == values["in_python", "levels.mean"] == 5
    assert values["as_it_was", "named.mean"] == 1
    (note,) = Results("out").tables.notes.itertuples()
    assert (note.estimator, note.status) == ("intercept", "failed")
    assert "(Intercept), z, and its truth has x, z" in note.message
