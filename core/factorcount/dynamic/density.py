"""The spectral density's eigenvalues, from the smoothed periodogram."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from factorcount.dynamic.tools import checked
from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Floats, Panel
from factorcount.standardizing import without_units

Band = tuple[float, float] | None

_VALUES_AT_A_TIME = 2_000_000


class Density:
    """Of a T x N panel, standardised. Each part is worked out once, when it is first asked for."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel

    @cached_property
    def transforms(self) -> Panel:
        """Row s is the panel's Fourier transform at 2 pi s / T, over sqrt T."""
        return np.fft.fft(without_units(checked(self.panel)), axis=0, norm="ortho")

    @property
    def frequencies(self) -> Floats:
        """The Fourier frequencies in [0, pi), in radians."""
        T = len(self.panel)
        return 2 * np.pi * np.arange((T + 1) // 2) / T

    @cached_property
    def eigenvalues(self) -> Floats:
        """The `smoothed_eigenvalues`, by frequency."""
        return smoothed_eigenvalues(self.transforms)

    def mean_eigenvalues(self, band: Band = None) -> Floats:
        """Their means over all frequencies, or over those from band[0] to band[1]."""
        low, high = check_band(band) or (0, np.pi)
        inside = (self.frequencies >= low - 1e-12) & (self.frequencies <= high + 1e-12)
        if not inside.any():
            raise NotApplicableError(f"No frequency 2 pi s / {len(self.panel)} lies in the band.")
        return self.eigenvalues[inside].mean(axis=0)


def bandwidth(T: int) -> int:
    """M = 0.75 sqrt T, rounded."""
    return int(0.75 * T**0.5 + 0.5)


def smoothed_eigenvalues(transforms: Panel) -> Floats:
    """At each frequency in [0, pi), those of the periodogram's mean over the 2 M + 1 around it.

    They are in descending order, and min(N, 2 M + 1) in number.
    """
    T, N = transforms.shape
    M = bandwidth(T)
    rows = transforms[np.arange(-M, (T + 1) // 2 + M) % T]
    windows = sliding_window_view(rows, 2 * M + 1, axis=0)
    batches = min(windows.size // _VALUES_AT_A_TIME + 1, len(windows))
    values = []
    for part in np.array_split(windows, batches):
        part = np.ascontiguousarray(part if N <= 2 * M + 1 else part.mT)
        values.append(np.linalg.eigvalsh(part @ part.conj().mT))
    return np.concatenate(values)[:, ::-1].clip(0) / (2 * M + 1)


def check_band(band: object) -> Band:
    if band is None:
        return None
    try:
        low, high = map(float, band)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        low = high = -1.0
    if not 0 <= low <= high <= np.pi + 1e-3:
        raise InputError(
            f"band must be two frequencies in radians, with 0 <= low <= high <= pi; got {band!r}. "
            "A cycle of p periods has the frequency 2 pi / p."
        )
    return low, high
