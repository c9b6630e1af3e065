"""Every number of `auto` that was a choice, by step. docs/auto.md has each in a sentence.

They were chosen on the benchmark's families, on the designs of the literature, on bands and blocks,
and on the real data that were not set aside. `make ablation` measures what each rule earns.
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

# Step 5: size.
GAP = 3.0  # a component this many times as strong as the next is followed by a gap
LEAST_NOISE = 0.1  # added to the residual share, so that smooth series do not make all else large
NEARLY_LARGE = 0.75  # a size
FEW_VALUES = 11  # an item has no more: a scale from 0 to 10
SMALL_PANEL = 100  # series; in a larger one, what a few of them share cannot be a large group

# Step 6: groups.
LARGE_GROUP = 1 / 8  # of the series
FEWEST_GROUPS = 3  # fewer components may seem narrow just because the series' scales differ
LOOSE_TIE = 0.2  # the most that a typical pair may be correlated, beyond chance
NO_FALL = 0.9  # of that correlation, as the next few components are taken out
RISE = 1.2  # of it, on average, as more are taken out
SMALLEST_GROUP = 4  # series to a group on average, for the groups to be factors
GROUP_GAP = 2.0  # after such groups; a short panel seldom shows the usual gap
WANDERING = 0.85  # an autocorrelation; series like random walks make groups by chance

# Step 7: doubts.
LEEWAY = 1.25  # the factor by which a size, a gap or a reach may be off
PLAUSIBLE_LOSS = 3.0  # of support: odds of about 1 to 4.5 against the best count
NEGLIGIBLE_SHARE = 0.01  # of the variance
FEW_ROWS = 3
THEIR_SHARE = 0.8  # of a component's sum of squares
