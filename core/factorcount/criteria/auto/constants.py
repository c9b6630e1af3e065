"""The numbers that were chosen for the steps of `auto` that measure. docs/auto.md has each.

They were chosen on the benchmark's families, on the designs of the literature, on bands and blocks,
and on the real data that were not set aside.
"""

# Step 1: panels without noise.
EXACT_RANK_SHARE = 2 / 3  # a rank above this share of the full one is read as a few redundancies
FAINTEST = 0.02  # of the mean eigenvalue: a last component that is fainter is noise, not a factor

# Step 2: the rows' order. People who are only sorted by school or by date show less than this.
ORDER_COMPONENTS = 20  # whose paths are looked at
ORDER_LAGS = 4  # over which turbulence must persist
ORDER_LEVEL = 0.001  # of each test
MATERIAL = 0.1  # an autocorrelation, on average
MATERIAL_IN_ONE = 0.3  # and in a single component

# Step 3: whitening.
FIRST_GUESS = 0.85  # the least share of the variance that the first round takes to be noise
MARGIN = 1.2  # widens the Marchenko-Pastur bulk, so that a doubtful component stays in the noise
GAP = 3.0  # a component this many times as strong as the next is followed by a gap
EVIDENCE = 2.5  # standard errors that a trait of the noise must show before it is modelled
LOPSIDED = 12  # a row with this many times the usual leverage has a component to itself
CALMEST = 0.2  # a period without noise (a holiday, a filled gap) must not take over the panel
CLIP_LEVEL = 2.0  # in mean absolute residuals
LEAST_GAIN = 1.03  # from clipping; a smaller one is likely to be chance
FALSE_LINKS = 0.3  # the false discovery rate: a missed link does more harm than a false one
MOST_LINKS = 9  # of one series, and at most one for every this many series

# Step 4: the test. Penalties are in z^2.
FIRST_PENALTY = 4.5  # gives about 1% false alarms
EDGE_WIDTH = 4.0  # in Tracy-Widom units: the range of the largest noise eigenvalue
HALF_MISFIT = 2.0  # standard errors by which the eigenvalues are too spread, at a misfit of 1/2
MOST_DISPERSION = 0.005  # the mean squared correlation that whitened noise may still have
