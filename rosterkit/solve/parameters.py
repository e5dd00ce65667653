"""Every tuned number of the search. None of them can make a roster illegal or a bound false.

Effort is counted in steps, not seconds, so that the same input gives the same roster. Each round
of the search gets GROWTH times the effort of the one before.
"""

GROWTH = 2.5

# The deadline.
SHARE_FOR_MINIMA = 0.25
"""Of the time limit: the most that ILP2 may take."""
SHARE_FOR_POLISH = 0.1
"""Of the time limit: kept back from the search for sharing out the work."""
GRACE_SECONDS = 0.25
"""Given to each last step when time is up. It is all that a small team needs."""
GRAPH_SECONDS = 1.5
"""Allowed for the graph of schedules under any time limit, as there is no roster without it."""
BLAMING_SECONDS = 5.0
"""For finding the fewest terms that conflict, when there is no roster."""
SECONDS_PER_AGENT_DAY = 2e-6
SECONDS_PER_DUTY = 4e-5
SECONDS_PER_LAYER_ROW = 4e-5
SECONDS_PER_CLAIM_ROW = 1.5e-4
"""Kept back for auditing and writing the roster."""

HIRING_STEP = 0.25
"""Of the deepest gap: the agents who are hired at once for the first roster."""

# The relaxation. Its unit of price is a minute of work.
FIRST_SOFTNESS = 0.05
"""Of a shift's worth. Each further stage divides it by HARDENING."""
HARDENING = 3.0
LEAST_SOFTNESS = 1.5e-4
"""The same, once the linear programme has given its duals."""
STAGES = (3, 5, 6)
"""By round. Later rounds keep the last one's prices."""
EVALUATIONS = (40, 180, 400)
"""By round, in each stage, and one more for every AGENTS_AN_EVALUATION agents. A team of many kinds
gets fewer, so as to visit no more than PRICING_WORK nodes in the first round."""
AGENTS_AN_EVALUATION = 70
PRICING_WORK = 2e7
NODES_PER_CALL = 20_000
"""What it costs to call the pricing, in nodes visited."""
CURVATURE_PAIRS = 14
"""The memory of L-BFGS."""
PRICED_DAYS = (0.01, 0.35)
"""Of the dearest day's worth: the days that help to set the bound, and those that matter most."""

# Linear programmes and branch and cut. A programme's size is the entries of its matrix.
LINEAR_SIZE = 25_000
"""The largest, were one solved in the first round."""
LINEAR_SIZE_PER_AGENT = 4
"""In every round. One agent in a crowd is a finer part than the relaxation can tell."""
INTEGER_WORK = 5e7
"""Likewise the steps of branch and cut, times the size to the power 1.5."""
FEWEST_INTEGER_STEPS = 8
"""Fewer would not finish a round of cuts."""
DOUBT = 20.0
"""Branch and cut gets so many times less work for each unit by which the bound has to rise."""
MOST_DOUBTFUL = 3
"""Units, for a given team, whose gap can be wide on the smallest problem."""
NEAR_THE_VERTEX = 3
WEEK_STEPS = 400
"""When a crowd's week is solved again: how far a count may move, and the steps allowed."""
DAILY_VARIABLES = 300
"""ILP2 is solved in whole numbers up to this size. Past it, its relaxation is rounded up."""
DAILY_STEPS = 2_000
DIVE_SHARE = 0.2
"""Of ILP2's fractional variables: rounded up at once."""

# The mix of contracts.
ELASTICITY = 2.0
"""Times the headcount: the agents more who would come to a post that earned twice its wage."""
NEAR_ELASTICITY = 3.0
"""The same in agents, where the mix is to stay as it is."""
NEARNESS = 1.0
"""The agents to spare that a mix may give up, for each agent by which it is nearer its target."""
TIGHT_QUOTA = 3.0
"""The same for each agent by which a quota has less than one to spare."""
QUOTA_WORK = 400_000
"""Entries of ILP2, over all the days, for the quotas of sets of queues."""
SETS_SEEN = 4_096
STRIDE = 0.6
"""Of the way from the best roster's cost to the bound: the first budget of a round."""
MIXES_FAILED = 4
"""In a round."""
CUTS = 2
"""The most mixes that would be priced for the bound's sake, were any in the first round."""
PROPOSAL_STEPS = 100
MASTER_STEPS = 2_000

# Queues. The first three are shares of the relaxation's softness.
SKILL_SOFTNESS = 0.003
"""For each minute of a slot: in an agent's choice among their layers."""
JOB_SOFTNESS = 0.004
"""For each minute of deferred work: in its choice of a slot."""
STEP_SOFTNESS = 0.1
"""In taking one more agent for an interval's service."""
LEVEL_IGNORED = 5e-4
"""Of the calls that a target lets be late: an interval that has fewer is given no more agents."""
AIMING_SLICE = 300
"""Steps of the local search between two aims for deferred work."""

# Pricing within totals.
TABLE_CELLS = 4_000_000
TABLE_EDGES = 600_000
"""The largest table. More days than fit are taken DAYS_AT_A_TIME."""
DAYS_AT_A_TIME = 28
MENDING_SWEEPS = 3
BOUNDING_SWEEPS = 6
"""Over the tolls of someone's caps. More make a closer bound, but no better schedule."""
FITTING_ATTEMPTS = 20
"""At someone's first legal schedule, before branch and cut is asked."""
EVENING_ROUNDS = 12
EVENING_TRIALS = 50
"""Exchanges in a round, for each agent who is still outside their totals."""
BEAM_LEVELS = 16
BEAM_WIDTH = 4
TOLL_TRIES = 3
TOLL_RISE = 1.4
"""A toll's step grows by this while it keeps its direction."""

# Column generation. Stiffness and noise are in units of the finest cost.
POOL = 24
"""Columns for each agent."""
FINE_TO_COARSE = (0.003, 0.1)
"""The finest cost is taken to be between these shares of a missing shift's."""
ROOT_SWEEPS = 60
"""Every other round solves the root again, with twice as many."""
FEWEST_SWEEPS = 4
"""In each stretch of a long period, which share them."""
ROOT_PASSES = 30
"""Of the master, after each sweep of pricing."""
ROOT_STIFFNESS = 2.0
"""At the end. It begins at the cost of a missing shift."""
ROOT_FOLLOWING = 0.03
DIVE_CELLS = 500
"""The agent-days that a dive frees, within a factor of two."""
DIVE_SWEEPS = 20
DIVE_PASSES = 10
DIVE_STIFFNESS = (0.5, 4.0)
STIFFNESS_VARIES = 2.7
DIVE_FOLLOWING = 0.55
FOLLOWING_VARIES = 1.5
"""These two are factors, up or down, from dive to dive."""
DIVE_NOISE = 0.3
NOISE_STARTS = 4096
BATCH = 16
"""Dives before the divers compare rosters."""

# The local search. Its unit is the weight with which a missing agent in one slot starts.
STEPS = 5_000
"""For each week in the first round, and one more for each agent."""
CROWD = 600
"""The most agents who are moved until the last gap closes."""
CROWD_SHORT = 90
"""Agent-minutes. Before that, each half of a crowd is moved until it is no more short."""
SLICE = 2_000
"""Steps between two looks at the clock."""
PATIENCE = 0.5
PROGRESS = 0.7
"""In so many slices for each week, the first round's gaps must shrink to this part, or it stops."""
WALKERS = 2
"""Local searches run side by side, whatever the number of cores."""

# Only the search for the fewest agents, and that for the least cost, go on until the deadline.
ROUNDS_BEFORE_H = 2
ROUNDS_FOR_A_BOUND = 4
ROUNDS_FOR_A_FLOOR = 2
ROUNDS_FOR_A_TEAM = 4
ROUNDS_FOR_HIRES = 2
ROUNDS_FOR_HOURS = 3
ROUNDS_FOR_CHANGES = 4
CLOSE_TO_DEMAND = 7e-4
CLOSE_TO_BOUND = 0.1
"""A shortfall or paid time is close enough to its bound when it is within both these shares."""

# What steers the local search.
GUIDANCE = 5.0
"""The dearest day's mean price. High, so that agents keep to schedules the LP could use."""
SPARE_SHARE = 0.92
"""Of a slot's price: earned by its first spare agent, beside SPARE."""
SPARE = 0.04
LAYERED_GUIDANCE = 0.6
LAYERED_SPARE_SHARE = 0.4
"""A factor on the first, and the value of the second, where cover can be dealt in many ways."""
LAYERED_HEAVIER = 0.1
LAYERED_FORGETTING = 0.85
LAYERED_TOLERANCE = 1.5
LAYERED_PARTNERS = 0.8
"""There likewise, in place of HEAVIER, FORGETTING, TOLERANCE and ANOTHER_AGENT."""
SPAN_WEIGHT = 0.2
"""Beside its price: of what the last agent of a day's or a week's level gains in a slot."""
DEEPER = 0.2
"""How much more each further missing agent weighs."""
TALLY_WEIGHT = 3.0
HEAVIER = 0.009
"""Added to the weight of a gap that a move failed to close."""
FORGETTING = 0.99
"""The part of such added weight that outlasts a slice."""
TOLERANCE = 0.4
"""A move that is worse by up to this much may be taken."""
NOISE = 0.05
"""Breaks ties."""

# The moves. Each is a probability, unless it counts something.
SWEEP = 0.03
"""That a move goes to the next agent and week in turn, though there are gaps."""
WIDE_SWEEP = 0.3
"""The same where gaps are not all that counts."""
AIMED = 0.5
"""That the first agent freed is one whose shift is near the gap."""
ONE_DAY = 0.2
SEVERAL_WEEKS = 0.03
ACROSS_WEEKS = 0.3
"""For someone with totals."""
ANOTHER_AGENT = 0.55
MOST_AGENTS = 4
CONTESTS = 8
"""An agent is the nearest of up to two to this power, drawn at random."""
SKILL_DRAWS = 12
"""The most agents drawn to find one who serves a gap's layer."""
SAME_SHIFT_CONTESTS = 24
NEW_SHIFTS = 4
"""Tried in a move, beside those that its agents work."""
SIMILAR_SHIFT = 0.4
SHIFT_IN_USE = 0.75
"""That any other is someone else's."""
SIMILAR_SHIFTS = 12
MOST_SHIFTS = 16
MOST_LABELS = 20_000
SECOND_LOOK = 5.0
"""When a move is worse by less than this, its first agents choose again."""
EXCHANGES = 0.3
"""That a step is an exchange."""
ACROSS_GROUPS = 0.15
"""That one is tried though the agents' skills differ, which makes it many times slower."""

# The polish. Its unit is an hour of spare cover where there was none.
POLISH_STEPS = 400
"""For each week in a pass of reinsertions. The first has one more for each agent, and the others
one more for each up to a CROWD."""
HALVED = 150
"""More agents than this are polished in two halves side by side."""
POLISH_TOLERANCES = (1.0, 0.5, 0.0)
"""By pass."""
EVENING_PASSES = 12
EVENING_STEPS = 300_000
"""The most further pairs of passes, and of steps in all, while some share is still uneven."""
EXCHANGE_STEPS = 7
"""Exchanges for each of those steps. A crowd gets half as many more for each agent and week."""
POLISH_SWEEP = 0.7
POLISH_PARTNERS = 0.4
POLISH_NOISE = 0.5
SHORT_HOUR = 1e7
DEAREST_DAY = 1e5
"""A changed day, or the longest shift under `lean`. No move may add to either total anyway."""
FINEST_COST = 1e6
"""Of the user's costs."""
THIN_HOUR = 1e4
"""Times missing² / required."""
INTO_LEAVE = 1000.0
FULL_DAY = 400.0
IDLE_DAY = 1.0
"""The cost of work on a day without demand."""
UNMET_WISH_HOUR = 20.0
SPARE_FADES = 4.0
"""A spare agent's worth is halved once this many times the spare agents equals the need."""
TURNAROUND = 60.0
LONG_RUN = 0.8
SPLIT_DAYS_OFF = 4.0
REFUSAL = 10.0
"""Of the heaviest request. With requests, the next three are shares of the lightest one's."""
UNEVEN_REFUSALS = 0.3
BELOW_REQUESTS = 0.01
LIKED_DAY = 0.3
WEEKEND_DAY = 1.0
LATE = 0.1
NIGHT = 0.3
"""These three are the cost of a day of unpopular work."""
AT_SHARE = 1.0
"""The cost of a burden that takes someone past their share rounded down."""
OVER_SHARE = 14.0
"""Of each step further from that share, times how far it is."""
DAY_OVER_SHARE = 0.4 * FULL_DAY
WEEKEND_OVER_SHARE = 1.3 * FULL_DAY
"""These two among alike agents only. A weekend off after one worked may have to cost a day."""

# Repairs.
CHANGE = 2.0
"""What a changed day weighs."""
CHANGES_FOR_A_COST = 8
"""Those that a missing shift outweighs, or the finest of the user's costs."""
REPAIR_SWEEP = 0.5
REPAIR_HEAVIER = 0.06
REPAIR_FORGETTING = 0.9
UPHEAVAL = 40
RIPPLE = 3
"""An upheaval changes more days than the first, and more than the second for each that had to."""
WORTH_AN_UPHEAVAL = 0.0015
"""Of the demand."""

# Shared routing.
SHARED_CONFIDENCE = 0.95
SHARED_SEED = 2**32
"""Above any that `simulate` takes, so that its calls are always fresh."""
SHARE_FOR_DEALT = 0.25
SHARE_FOR_LAST_TRIAL = 0.15
SHARE_FOR_AUDIT = 0.08
"""Of the time limit: for the first roster, for the one that is polished, and for its audit."""
ROUNDS_FOR_DEALT = 3
ROUNDS_FOR_A_DEALT_MIX = 1
ROUND_CALLS = 8_500_000
ROUND_RUNS = (16, 128)
"""A round plays so many calls, within these limits on its runs."""
LOOKS = 5
"""A trial looks at its figures after half a round's runs, and then each time they double."""
USUAL_TRIALS = 10
"""The first so many share half of the risk."""
MARGIN = 7.0
"""The aim above a target, in standard errors of the longest trial."""
DOUBT_OF_A_ROUND = 1.0
"""The standard errors by which a level may seem too low for a trial to be worth its time."""
IDLE_ROUNDS = 8
HEADWAY = 0.95
"""The search ends after so many rounds with no pass, in which what is missing stays above this."""
SLOPE_MEMORY = 0.7
SLOPE_PRIOR = 15.0
"""The late calls that a queue's usual slope counts as, in each interval."""
LEAST_SLOPE = 0.02
LEAST_LATE = 0.01
"""The share of deferred work that is taken to be late, so that its agents keep some worth."""
LEVEL_SOFTNESS = 0.01
"""A level so far under its aim is about one unit of penalty."""
FLOOR_HOUR = 3.0
FLOOR_GROWTH = 4.0
BROKEN_HOUR = 20.0
"""The penalty of an agent-hour under a floor: at first, its growth in a sweep, and at the end."""
STRETCH = (0.5, 1.5)
RELUCTANCE = (0.0, 0.03, 0.3)
"""To change a day, as a part of a day's prices. Each week draws one; a repair never the first."""
SWEEPS = 6
WORTH_A_CHANGE = 0.3
"""The penalty that a repair must save for each day that it changes."""
SWEEPS_AFTER_A_MOVE = 2
SETTLED_WHOLE = 64
"""A larger team makes more moves in a round, so fewer of its agents adapt to each."""
FLOOR_SWEEPS = 3
MOVES_TRIED = 3
SWAPS = 2
ROOM = 0.005
"""No contracts are swapped once every level seems so far above its aim."""
TEAM_STEP = 0.05
"""The part of the team that may come or go in a round."""
