# Every key that `factorcount run` accepts, with its default. An experiment changes some of them,
# and the command line has the last word.

experiment: null        # a file of conf/experiment
question: factors       # or shocks, trends or breaks; these default to all their criteria
model: model3           # files of conf/model, or FILE.py:FUNCTION: one or a list
innovation: gaussian    # files of conf/innovation: one name or a list
model_settings: {}      # replaces keys of every model; on the command line, model.KEY=VALUE

# The grid: `cells`, or N with T (every pair), or N with ratio (T = N / ratio, rounded).
# With none of them, each model runs at the sizes that its own file lists.
cells: null
N: null
T: null
ratio: null

# Names from `factorcount list`; FILE.py:FUNCTION, MODULE:FUNCTION or FILE.R:FUNCTION for your own;
# or {use: NAME, name: LABEL, OPTION: VALUE, over: {OPTION: [VALUES]}}. `criteria` and `noise` stand
# for all of their kind.
estimators: [pc_p1, pc_p2, pc_p3, pc_star_p1, pc_star_p2, pc_star_p3]
extra_estimators: []    # run beside `estimators`
max_factors: null       # 8, lowered to what a small panel allows; `auto` is then not capped
demean: false           # false: the mean is known to be zero, as in the paper; two_way: by period too
standardize: false      # true, or both: each criterion also runs standardised, as NAME_std
components: false       # true: also score the principal components that each count keeps

replications: 1000
mcse: null              # stop each cell once its errors are below this; `replications` is the most
timeout: null           # the most seconds that one call of your own estimator or generator may take
seed: 0
draws: separate         # shared: cells of one size and innovation start from the same random numbers

report: sweep           # or leaderboard
weigh: cells            # what counts alike in a leaderboard: cells, or families
timings: false          # also write timings.csv, the one file that differs between reruns
jobs: -1                # worker processes; -1 is one per core, or none for a very brief run
backend: local          # a file of conf/backend; set its keys as backend.KEY=VALUE
