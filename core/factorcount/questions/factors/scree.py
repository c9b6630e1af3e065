"""The scree plot with each component's verdict, and the criterion curves."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from factorcount.presentation.results import FIXED, Factors
from factorcount.presentation.summary import at_the_cap, criteria_by_count
from factorcount.questions.factors.result import verdict
from factorcount.words import listing

_CHOSEN = "#0072b2"
_OTHER = "#6b6b6b"
_FAMILIES = {"pc_star": "#0072b2", "pc": "#e69f00", "ic": "#009e73", "bic": "#cc79a7"}
_STYLES = {"1": "-", "2": "--", "3": ":"}
_MARKS = {  # the edge and the face
    "clear": (_CHOSEN, _CHOSEN),
    "factor": (_CHOSEN, _CHOSEN),
    "doubtful": ("#b36b00", "#e69f00"),
    "groups": ("#007a5a", "#a6ddcd"),
    "too small": (_OTHER, "#c8c8c8"),
    "noise": (_OTHER, "white"),
}


def draw(figure: Figure, result: Factors) -> None:
    # A ratio criterion is maximised; the others are minimised. One at the cap has no minimum.
    curves = [name for name in result.curves if name not in at_the_cap(result)]
    ratios = [name for name in curves if name in ("er", "gr")]
    minimised = [name for name in curves if name not in ratios]
    groups = [names for names in (minimised, ratios) if names]
    figure.set_size_inches(11.2 if groups else 6.4, 6.2)
    columns = figure.add_gridspec(1, 2 if groups else 1)
    if result.probabilities is None:
        _scree(figure.add_subplot(columns[0]), result)
    else:
        left = columns[0].subgridspec(2, 1, height_ratios=(3, 1))
        _scree(figure.add_subplot(left[0]), result)
        _probabilities(figure.add_subplot(left[1]), result.probabilities)
    right = columns[-1].subgridspec(max(len(groups), 1), 1)
    for i, names in enumerate(groups):
        _curves(figure.add_subplot(right[i]), result, names, maximised=names is ratios)
    for axes in figure.axes:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _scree(axes: Axes, result: Factors) -> None:
    k = result.n_factors
    groups = criteria_by_count(result)
    if result.method == FIXED:
        groups = dict(sorted((groups | {k: [FIXED, *groups.get(k, [])]}).items()))
    last = max(*groups, *(result.plausible or (k,)))
    shares = 100 * result.variance_shares[: max(last + 5, 15)]
    j = np.arange(1, len(shares) + 1)
    axes.plot(j, shares, color=_OTHER, linewidth=1)
    words = np.array([verdict(result, int(number)).partition(",")[0] for number in j])
    for word in dict.fromkeys(words):
        edge, face = _MARKS[word]
        axes.plot(j[words == word], shares[words == word], "o", mec=edge, mfc=face, label=word)
    if 1e-9 < shares[-1] < shares[0] / 30:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        if shares[-1] > shares[0] / 1000:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    else:
        axes.set_ylim(bottom=0)
    for count, names in groups.items():
        # The line falls between the last factor and the first component of noise.
        color, style = (_CHOSEN, "-") if count == k else (_OTHER, ":")
        label = f"{count}: {listing(names, 3)}"
        axes.axvline(count + 0.5, color=color, linestyle=style, linewidth=1.2, label=label)
        axes.annotate(
            str(count), (count + 0.5, 1.005), xycoords=("data", "axes fraction"), ha="center",
            va="bottom", color=color, fontsize="small",
        )  # fmt: skip
    axes.legend(fontsize="small", loc="upper right", framealpha=0.95, alignment="left")
    axes.set(xlabel="Component", ylabel="Share of variance (%)", xlim=(0.2, len(shares) + 0.5))
    shades = result.diagnosis is not None and not result.diagnosis.has_gap
    axes.set_title(
        "Scree: no gap, so size sets the count" if shades else "Scree", loc="left", pad=16
    )


def _probabilities(axes: Axes, p: pd.Series) -> None:
    p = p.loc[: p.index[p >= p.max() / 100][-1] + 2]
    axes.bar(p.index, p, color=np.where(p == p.max(), _CHOSEN, _OTHER).tolist())
    axes.set(xlabel="Number of factors", ylabel="Probability", ylim=(0, 1))
    axes.set_title("Probability of each count, by auto", loc="left")


def _curves(axes: Axes, result: Factors, names: list[str], *, maximised: bool) -> None:
    for i, name in enumerate(names):
        values = result.curves[name].to_numpy()
        values = np.where(np.isfinite(values), values, np.nan)
        color = ("#d55e00", "#56b4e9")[i % 2]
        style = "-"
        if not maximised:
            # The criteria have different units, and only the place of the minimum matters.
            values = values - np.fmin.reduce(values)
            values = values / (np.fmax.reduce(values) or 1)
            color = next((c for start, c in _FAMILIES.items() if name.startswith(start)), _OTHER)
            style = _STYLES[name[-1]] if name[-3:-1] == "_p" else "-"
        axes.plot(values, style, color=color, linewidth=1.3, label=name)
        axes.plot(result.counts[name], values[result.counts[name]], "o", color=color, markersize=5)
    if not maximised:
        axes.set_yscale(
            "function", functions=(lambda y: np.sign(y) * abs(y) ** 0.5, lambda y: y * abs(y))
        )
        axes.set(ylim=(-0.003, 1.05), yticks=[0, 0.05, 0.2, 0.5, 1])
    axes.set_title(
        "Ratios, maximised" if maximised else "Information criteria, minimised", loc="left"
    )
    axes.set(xlabel="Number of factors", ylabel="Ratio" if maximised else "Rescaled to 0-1")
    axes.legend(
        fontsize="small",
        frameon=False,
        loc="upper left",
        bbox_to_anchor=(1, 1.05),
        labelspacing=0.25,
    )
