"""How far each eigenvalue stands above the noise that lies beneath it."""

import numpy as np

from factorcount.spectrum import Floats

_GAMMA = {False: (46.446, 0.186054, 9.84801), True: (79.6595, 0.101037, 9.81961)}
P = dict(soft2=1.0, soft3=1.0, cap=0.01, cap1=1.0, dn=1.0, dv=0.5, shr=1.0, unc=0.0, fa=0.0)


def scores(l: Floats, N: int, dof: int, ceiling: int, degree: float, is_complex: bool):
    k = np.arange(ceiling)
    l = l / l[ceiling]
    sums = np.cumsum((l[::-1, None] ** np.arange(1, 4)), axis=0)[::-1]
    n = len(l) - k - 1.0
    m = max(N, dof) - k - 1.0
    s1, s2, s3 = (sums[1 : ceiling + 1] / n[:, None]).T
    k2 = s2 / s1**2 - 1
    k3 = s3 / s1**3 - 3 * k2 - 1
    c = n / m
    kept = np.maximum(1 - degree / (N - k - 1), 0.5)
    white = c * (1 - 1 / (N - k - 1 + 1e-9)) * kept + 1e-9
    raw = k2 - white * (1 + P["soft2"] * 2 / n)
    excess = np.clip(raw, 0, P["cap"] * n + P["cap1"] * c)
    skew = k3 / np.maximum(k2, 1e-9) - (c - 2 / m * (N > dof)) - P["soft3"] * 5 * np.sqrt(white) / n
    skew = np.clip(skew, 0, 3 * excess / np.sqrt(white + excess) + 2 * excess)
    # white noise of the size that would include the candidate
    a, b = N - k - P["dn"], dof - k - P["dv"]
    n1, m1 = n + 1, m + 1
    width = np.sqrt(a * b * kept) / m1
    centre = (a + b) / m1
    wide = width * np.sqrt(1 + excess / white)
    centre = centre + skew + 2 * wide
    sd = n1 ** (-2 / 3) * wide * (1 + (n1 / m1 + skew) / wide) ** (4 / 3)
    sd = sd * np.sqrt(1 + P["unc"] * excess / (excess + white) * n1 ** (-2 / 3))
    # the level of the noise, had the candidate been a typical top eigenvalue
    level = s1 * n / np.maximum(n1 - (centre - 1.2 * sd), 0.3 * n)
    sd = (
        sd
        * np.sqrt(np.maximum(1 - P["shr"] * 0, 0.1))
        * n1
        / np.maximum(n1 - (centre - 1.2 * sd), 0.3 * n)
    )
    ratio = l[:ceiling] / level
    tw = (ratio - centre) / sd
    shape, scale, shift = _GAMMA[is_complex]
    z = (np.cbrt((tw + shift) / (shape * scale)) - 1 + 1 / (9 * shape)) * 3 * shape**0.5
    return z, ratio / centre, sd / centre
