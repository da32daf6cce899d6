"""The tuning constants of the search, the penalties, the range and the warnings.

None of them comes from the paper. A constant that defines one model or one numerical method is in
that model's or method's file. A file with compiled functions should not import this one, or every
change here would recompile it.

Units:

- A *gain* or a *lead* is a difference in the objective, so 1 is a factor e in likelihood.
- A *log rate* is log β, with time in mean gaps. So −6 is a time scale of e⁶ ≈ 400 events.
- A *usual gap* is the mean gap between events, or less if most events come in a rush.
- A *scale* is how far one parameter may move in one large step of the optimiser.
- V is the background's stiffness: 30 follows bursts, 300 an ordinary day, and 10⁴ is nearly flat.
"""

from itertools import product
from typing import NamedTuple

# --------------------------------------------------------------------------------------------------
# The search: how many components
# --------------------------------------------------------------------------------------------------

# When M is left out. The paper finds that two exponentials describe its data.
DEFAULT_M = 2
# The most that M="auto" tries, since each further component costs another search.
MOST_AUTO_M = 5
# A component with a smaller ratio is spare, so there is no need to look for a missing one.
SPARE_RATIO = 1e-3

# --------------------------------------------------------------------------------------------------
# The search: when a run stops. Each tolerance is a gain that is too small to pursue.
# --------------------------------------------------------------------------------------------------

# For the best optimum, whose last digits are reported.
EXACTLY = 1e-10
# For a first look, which only has to show whether an optimum can compete.
QUICKLY = 0.05
# For the refits between two updates of a cycle's shape. A full search follows them.
CYCLE_TOLERANCE = 0.01
# How many such updates are made. The shape has usually settled by then.
CYCLE_ROUNDS = 4

# An evaluation is this many times as exact as its run's tolerance, so that its error stops no run.
EVALUATION_MARGIN = 10
# Far from the optimum, a smooth objective needs an accuracy of only (the step's gain) / 300,
STEP_MARGIN = 300
# but its error may never be larger than this.
LARGEST_EVALUATION_ERROR = 0.1
# No gain is known before the first step. It is assumed to be this many times the tolerance.
FIRST_GAIN_IN_TOLERANCES = 1e5
# A rough run starts from this many decimals, in scales. Otherwise the last digits of an earlier
# optimum could decide where it ends.
START_DECIMALS = 3

# A run gives up if it will end this far behind the best optimum, since it is then no rival.
HOPELESS = 30.0
# In scales. A run this close to an earlier path or optimum would only follow the earlier run,
NEAR = 0.5
# unless it is heading for a value that is this far above the best optimum.
LEAD_TO_GO_ON = 0.5

# --------------------------------------------------------------------------------------------------
# The search: comparing optima
# --------------------------------------------------------------------------------------------------

# A smaller difference is a rounding error, and must not decide anything.
TIE = 1e-6
# A rough optimum is clearly higher than another if it leads by this many rough tolerances.
CLEAR_LEAD_IN_TOLERANCES = 10
# Rough runs to one optimum end slightly apart. Two ends count as one optimum if they agree this
# well in the objective, in the branching ratio, and in the sum of (ratio × log rate).
SAME_VALUE = 0.05
SAME_RATIO = 0.02
SAME_WEIGHTED_LOG_RATE = 0.15
# An optimum that trails the best by more than this seldom wins after it gets one more component.
BEAM_WIDTH = 10.0

# Where the posterior's Hessian is nearly singular, the spline's evidence has a false, narrow peak,
# which we call a spike. A spike adds less than this to the objective before a run gives up on it.
SPIKE = 15.0
# So an unconverged run replaces the best optimum only with a large lead. It needs this many times
# what the optimum gained from its newest component, and at least this many times SPIKE.
FAILURE_LEAD_FACTOR = 2
# A lead of this size is always enough.
DECISIVE_LEAD = 100.0
# How many of the highest ends are evaluated exactly, to find one that is not on a spike.
ENDS_TO_EXAMINE = 10
# The slope of a spike counts only up to this, which keeps its estimated height under SPIKE.
STEEPEST_SPIKE = 1e6
# A failed run is worth restarts only if it leads every optimum by this much.
LEAD_TO_RESTART = 1

# --------------------------------------------------------------------------------------------------
# The search: where runs start
# --------------------------------------------------------------------------------------------------


class FirstStart(NamedTuple):
    """A start for a kernel of one component."""

    log_rate: float
    V: float


class Restart(NamedTuple):
    """A start in which a new component takes over some of the background's events."""

    log_rate: float
    V: float
    share_taken: float


class Plan(NamedTuple):
    """How hard to search."""

    untriggered_V: list[float]  # the starts for a process with no triggering
    first_starts: list[FirstStart]
    restarts: list[Restart]
    further_restarts: list[Restart]  # added from the third component on
    splits: bool  # is each component also tried as two?
    least: float  # the gain that a new component must promise
    beam: int  # how many of the best optima get one more component
    roughly: float  # the tolerance of a run, until it has won


# For an objective with many optima. Each start is one way in which real data can be explained.
THOROUGH = Plan(
    untriggered_V=[30.0, 3000.0],
    first_starts=[
        FirstStart(log_rate=-2.0, V=300.0),  # clusters that overlap
        FirstStart(log_rate=2.5, V=30.0),  # tight clusters, and longer bursts in the background
        FirstStart(log_rate=5.0, V=300.0),  # near-ties, as when one order fills in several trades
        FirstStart(log_rate=-5.0, V=1e4),  # a slow kernel in place of a changing background
    ],
    # A slow component can replace changes of the background, but no small step leads there.
    restarts=[
        Restart(log_rate=-6.0, V=1e4, share_taken=0.8),  # all the drift, leaving a flat background
        Restart(log_rate=-6.0, V=300.0, share_taken=0.8),  # the drift, but not the day's shape
        Restart(log_rate=-6.0, V=30.0, share_taken=0.4),  # the drift, but not the bursts
        Restart(log_rate=-4.0, V=300.0, share_taken=0.4),  # shocks of some dozens of events
        Restart(log_rate=-1.0, V=300.0, share_taken=0.4),  # bursts of a few events
    ],
    # With three components such optima are too many to list, so a coarse grid is added.
    further_restarts=[
        Restart(log_rate, V, share_taken)
        for log_rate, V, share_taken in product([-8.0, -6.0, -2.5], [8.0, 30.0, 300.0], [0.4, 0.8])
    ],
    splits=True,
    least=0.0,
    beam=3,
    roughly=1e-3,
)
# For the other objectives. They have few optima and no spikes, but each evaluation costs more.
LIGHT = Plan(
    untriggered_V=[100.0],
    first_starts=[FirstStart(log_rate=2.5, V=100.0), FirstStart(log_rate=-1.0, V=300.0)],
    restarts=[Restart(log_rate=-3.0, V=1e3, share_taken=0.5)],
    further_restarts=[],
    splits=False,
    least=0.3,
    beam=2,
    roughly=1e-2,
)

# The ratio of a first component at its start. It is about that of the paper's data.
FIRST_RATIO = 0.4
# A start leaves at least this share of the events to the background, since 0 has no logarithm.
LEAST_BACKGROUND_SHARE = 0.1
# Each start uses V ≥ min(n, best V so far) / 10. Many events that agree on a stiff background are
# seldom wrong, and runs from a much smaller V are slow.
LARGEST_DROP_IN_V = 10
# With a smaller ratio than this, a component has a low peak at many time scales. All are tried.
WEAK_RATIO = 0.1

# A kernel from another model is tried with a stiff background, which changes it least.
HINT_V = 1000.0
HINT_BACKGROUND_SHARE = 0.5
# Without its slow components it gets a more flexible background, which can replace them.
FLEXIBLE_HINT_V = 100.0
# If that model has no triggering, a slow component is tried too.
START_FOR_A_HINT_WITHOUT_A_KERNEL = Restart(log_rate=-3.0, V=HINT_V, share_taken=0.5)

# --------------------------------------------------------------------------------------------------
# The search: the coefficients of covariates
# --------------------------------------------------------------------------------------------------

# A gain that is too small to pursue. It leaves b within a twentieth of a standard error.
COEFFICIENT_TOLERANCE = 1e-3
# The same for a pilot fit, and for a rival.
ROUGH_COEFFICIENT_TOLERANCE = 0.02
MOST_COEFFICIENT_STEPS = 20
# No step in b changes any rate by more than e to this power, since the objective is not quadratic.
LARGEST_STEP_IN_LOG_RATE = 3.0
# A smaller change in log μ (root mean square) seldom makes another optimum the best.
SMALL_CHANGE_IN_LOG_RATE = 0.1
MOST_SEARCHES_FOR_COEFFICIENTS = 3
# The step for differences, in standard errors. A smaller one would measure the grids' roughness.
DIFFERENCE_IN_ERRORS = 0.5
# A weak prior on a covariate's effect on log μ, from its least value to its largest. It keeps b
# finite if no event falls in the rows in which a covariate is 1.
PRIOR_SPREAD_OF_AN_EFFECT = 10.0
# The background and the kernel may take all but this share of the information about b.
LEAST_SHARE_OF_INFORMATION = 1e-5
# That effect is not determined if its standard error is larger than this.
UNDETERMINED_EFFECT = 2.0

# --------------------------------------------------------------------------------------------------
# The search: a level for each of several records
# --------------------------------------------------------------------------------------------------

# The shapes of the gamma prior. The levels then vary by 1/√shape: from 3% to 200%.
LEVEL_PRIOR_SHAPES = [2.0**power for power in range(10, -3, -1)]
# EM starts from the levels of the shape before, which are near, so it needs few steps.
LEVEL_EM_STEPS = 5
# The levels and the rest are updated in turn, until a round gains less than this.
LEVEL_TOLERANCE = 0.5
MOST_LEVEL_ROUNDS = 12

# --------------------------------------------------------------------------------------------------
# The search: long records
# --------------------------------------------------------------------------------------------------

# From this many events on, one run takes long enough to be worth a thread of its own.
EVENTS_FOR_THREADS = 50_000
# Each thread needs its own work arrays, so there are only two.
RUNS_AT_ONCE = 2
# The rough tolerance there. The ridges are long and flat, and only the best run need reach the end.
LONG_RECORD_TOLERANCE = 0.02

# --------------------------------------------------------------------------------------------------
# The penalties. `benchmarks/penalties.py` tries other values.
# --------------------------------------------------------------------------------------------------

# What a component pays. AIC would charge 2, but a slow component can gain more than that just by
# imitating the background. An exponent, marks and a cycle each pay the same as a fast component.
FAST_PENALTY = 4.0
SLOW_PENALTY = 12.0
# In usual gaps. Between these two time scales the penalty rises linearly with log(time scale).
FAST_TIME_SCALE = 1.0
SLOW_TIME_SCALE = 100.0
# A very slow component also gains by extrapolating a smooth trend, which a random walk cannot do.
# That gain grows about as √n. So past this many events, the penalty grows as √n too,
EVENTS_FOR_TREND_PENALTY = 20_000
# by this much times (√(n / those events) − 1),
TREND_PENALTY = 2 * SLOW_PENALTY
# which is charged in full from this time scale on, and not at all up to SLOW_TIME_SCALE.
VERY_SLOW_TIME_SCALE = 100 * SLOW_TIME_SCALE
# Streams that share a background are correlated even without a link, so a slow link needs stronger
# evidence. Its penalty rises this many times as steeply.
LINK_PENALTY_FACTOR = 3.0
# The look for a missing component makes a run only where a Newton step promises this much.
PROMISE_OF_A_MISSING_COMPONENT = FAST_PENALTY / 2

# Between models, each parameter of the background pays this: the same rate as a fast component.
BACKGROUND_PARAMETER_PENALTY = 2
# A rough background can imitate a slow kernel. Without this it would win too many ties against one.
ROUGH_BACKGROUND_PENALTY = 1.0

# --------------------------------------------------------------------------------------------------
# The comparison of models, and the range
# --------------------------------------------------------------------------------------------------

# The penalty for slowness is an assumption. So the range also tries it with each of these weights.
SLOW_PENALTY_WEIGHTS = (0.0, 1.0, 2.0)
# A fit this close to the best enters the range. It is the usual likelihood ratio of about 7.
CLOSE_TO_BEST = 2.0
# A quick search that ends this close to the best is followed by a full one. A fit must come within
# 2 to enter the range, and a full search seldom gains more than the other 2.
WORTH_A_FULL_SEARCH = 4.0
# With fewer events than this, no model is dropped. A full search then takes little time. A short
# record also has many optima of nearly equal height, so a quick search often misses one.
FEWEST_EVENTS_TO_RACE = 1000
# A quick run stops when this many more steps like its next would not bring it that close.
STEPS_TO_MAKE_UP_A_DEFICIT = 20
# Every background is a little wrong, and what a kernel gains from that grows with the number of
# events. So with several records, both margins above grow by this much for each event outside the
# largest record. It is about CLOSE_TO_BEST for each day of 600 events. See `benchmarks/records.py`.
DOUBT_PER_POOLED_EVENT = 0.003
# In standard errors. Each fit adds a 99% interval, since no kernel has exactly the true shape.
RANGE_Z = 2.58
# In usual gaps. An interval's low end is at least that of the triggering within each of these lags.
EARLY_LAGS = (1, 10)
# A range or an interval that is wider than this is no answer.
TOO_WIDE = 0.5
# Two branching ratios this far apart lead to different conclusions.
DIFFERENT_RATIO = 0.15
# A component with a smaller ratio than this changes no conclusion.
NEGLIGIBLE_RATIO = 0.01

# A cycle is tried if the window holds this many periods. With fewer, any trend looks like one.
PERIODS_TO_TRY_A_CYCLE = 3
# The clock must also have this many steps in a period, or it cannot show the shape.
CLOCK_STEPS_TO_TRY_A_CYCLE = 6

# A standard error is capped at 1/√0.01 = 10 scales, so that it is finite even along a flat ridge.
LEAST_CURVATURE = 0.01

# --------------------------------------------------------------------------------------------------
# Artefacts: causes that widen the range
# --------------------------------------------------------------------------------------------------

# Rounded stamps. People and programs round to these multiples of a clock's step.
ROUND_STEPS = (1, 5, 10, 15, 24, 30, 60, 100, 300, 600, 900, 1000, 1440, 1800, 3600, 86400)
# A step is considered if it fits into the window this often. Otherwise a burst could imitate it.
FEWEST_ROUND_STEPS = 50
# Rounding is ignored if more than this share of the stamps is exact,
MOSTLY_EXACT = 0.95
# or if its log-likelihood ratio is under this, after a correction for tied stamps.
EVIDENCE_OF_ROUNDING = 10
# The note names each step that is at least 1/5 as common as the most common one.
RARE_STEP_FACTOR = 5

# One long gap. No background can follow a gap that takes more than this share of the window.
LONG_GAP_SHARE = 0.5
# With fewer events than this, such a gap can be chance.
EVENTS_TO_JUDGE_A_GAP = 30

# One event on several rows. This much triggering within one stamp is enough to matter.
RATIO_WITHIN_A_STAMP = DIFFERENT_RATIO / 2

# A coarse clock has at least this many events in a step. With fewer, a kernel can show clusters.
COARSE_CLOCK = 1.0
# The chance that the true scatter of the counts is above our bound. It matches RANGE_Z.
DISPERSION_TAIL = 0.005
# A step counts only if it was observed for this share of the usual time. Short ones are too noisy.
WHOLE_STEP_SHARE = 0.6

# An outbreak. The quiet rate is the one that the background is under for this share of the time.
QUIET_TIME_SHARE = 0.02
# An outbreak rises from almost nothing, so its quiet rate is under this share of the mean rate.
QUIET_RATE = 1 / 5
# A window that starts or ends on the peak shows only part of it, so a higher quiet rate is allowed.
QUIET_RATE_OF_A_CUT_PEAK = 1 / 2
# That applies if the rate at either end is this many times the quiet rate.
CUT_PEAK_FACTOR = 10
# One episode must hold this share of all busy time's events. Seasons give several of equal size.
ONE_EPISODE_SHARE = 0.75

# Main shocks. A jump by more than this factor is large enough to be a sequence of aftershocks.
LARGE_JUMP = 10
# Two jumps by more than this factor are suspicious even if the events have no sizes.
HUGE_JUMP = 100
# Events with a mark from this quantile on could be main shocks,
LARGE_MARK_QUANTILE = 0.98
# unless ties among the marks make them more than one event in this many.
RARITY_OF_LARGE_MARKS = 10
# The share of the large jumps that must fall on such events. Chance would give far fewer.
JUMPS_ON_LARGE_MARKS = 0.5

# The jitter's seed. With this many draws, a seed that matters half of the time is missed 1 in 256.
MOST_JITTER_DRAWS = 8
# To save time, a long record gets fewer draws: this many events in all, but at least two draws.
JITTER_EVENTS = 200_000
FEWEST_JITTER_DRAWS = 2
# Jitter seldom changes the lead of one optimum over another by more than this.
JITTER_SWING = 5.0
# How many rivals are refitted after each draw. Each costs one run.
MOST_JITTER_RIVALS = 4

# --------------------------------------------------------------------------------------------------
# The warnings
# --------------------------------------------------------------------------------------------------

# A rival that is within this of the best is not ruled out.
CLOSE_RIVAL = 5.0
# A penalty is an assumption and not evidence, so after penalties a rival may trail by more.
CLOSE_PENALISED_RIVAL = CLOSE_RIVAL + 2
# Where a penalty chose the kernel, this much of the ratio may be in doubt without a warning.
TOLERABLE_DOUBT = 0.1
# A known bias is reported from this size on, which is about the usual half width of an interval.
TOLERABLE_BIAS = 0.04
# As TOLERABLE_DOUBT, for one link between streams, of which a stream can have several.
TOLERABLE_DOUBT_OF_A_LINK = TOLERABLE_DOUBT / 2

# A kernel can be confounded with the background if it is slower than (time between knots) / 3.
TIME_SCALES_PER_KNOT = 3
# In usual gaps. None of our backgrounds can follow anything faster than this.
SURELY_TRIGGERED = 3.0
# A time scale over this share of `max_timescale` is on that limit, apart from rounding.
ON_THE_LIMIT = 0.999

# A missing component is reported if it moves the ratio by this many standard errors,
MISSING_COMPONENT_Z = 4
# and also by this much, since very many events make even a trivial change significant.
MISSING_COMPONENT_RATIO = 0.05

# If one event holds over this share of the marks' weight, γ mostly describes that event.
DOMINANT_MARK_SHARE = 0.5
# The test for missed events raises the rank of the intensity to this power, to stress busy times.
BUSY_RANK_POWER = 4
# It warns above this z, which is a one-sided p of 0.001.
MISSED_EVENTS_Z = 3.1

# A share of the events. Dropping this many ties lowers the ratio by about as much.
MANY_TIES = 0.02
# Ties that were nudged apart leave many gaps that equal the smallest, to within this factor.
SAME_GAP_FACTOR = 1.001
# They are over 5 gaps and over 5% of all gaps. Over 95% means that the events are evenly spaced.
FEWEST_NUDGED_GAPS = 5
LEAST_NUDGED_SHARE = 0.05
MOST_NUDGED_SHARE = 0.95

# Records whose windows start or end on an event are biased if those are this share of all events.
EVENTS_ON_EDGES = 0.04
# `analyse` widens the windows from this share on, since such events also favour rough backgrounds.
EDGES_WORTH_WIDENING = 0.01
# It widens them by a gap of the fitted background. That is biased too, so it fits again this often.
WIDENING_ROUNDS = 4

# The window is too wide if the events span less than this share of it.
LEAST_COVERAGE = 0.5
# It is also too wide if they span less than this share,
FULL_COVERAGE = 0.85
# and this many events were due in the empty ends, which is too many for an ordinary lull.
EVENTS_DUE_IN_EMPTY_ENDS = 30

# --------------------------------------------------------------------------------------------------
# The verdict
# --------------------------------------------------------------------------------------------------

# A jump is listed if it is more likely than not.
LIKELY_JUMP = 0.5
# The verdict gives the probability of a jump that is less sure than this.
SURE_JUMP = 0.95
# An event shows a sign of a jump if its chance of one is this many times the prior chance.
SIGN_OF_A_JUMP = 2
# Signs that are at most this many events apart belong to one jump, whose time is uncertain.
EVENTS_WITHIN_A_JUMP = 5
# A background is called steady if its high and low rates differ by less than this factor.
STEADY_FACTOR = 1.2
# The usual levels of significance. A fit is doubtful under the first, and fails under the second.
DOUBTFUL_P = 0.05
REJECTED_P = 0.01
# With more events than this, the bootstrap's refits would take many minutes.
MOST_EVENTS_TO_BOOTSTRAP = 100_000

# --------------------------------------------------------------------------------------------------
# The picture of the ratio against a cap on the time scales
# --------------------------------------------------------------------------------------------------

# Each cap costs up to three runs for each background, so a long record gets fewer.
PROFILE_BACKGROUNDS = 2
PROFILE_CAPS = 12
PROFILE_CAPS_OF_A_LONG_RECORD = 5
# A component with a smaller ratio would not show in the picture.
VISIBLE_RATIO = 0.02
# The caps start below the usual gap and below the fastest component, where the ratio is still low.
SHORTEST_CAP_IN_GAPS = 0.1
SHORTEST_CAP_IN_TIME_SCALES = 0.3
# They end above the slowest component, and where any moving background could replace a kernel.
LONGEST_CAP_IN_GAPS = 300
LONGEST_CAP_IN_TIME_SCALES = 3
# One start adds a component at the cap. It is large enough to leave the fit's own optimum.
SHARE_TAKEN_AT_THE_CAP = 1 / 3
