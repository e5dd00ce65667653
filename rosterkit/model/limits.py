"""Sizes beyond which input is taken for a mistake. rosterkit(5) lists them for users."""

MAX_PERIOD_DAYS = 400
"""The longest period that is rostered: a year, with room to round it to whole weeks."""

MAX_SPAN_DAYS = 3700
"""The longest stretch of dates in one table: ten years of history."""

MAX_SHIFTS = 5000
MAX_REQUIRED = 100_000
"""Agents in one interval, and so also the offered load in erlangs."""

MAX_CONCURRENCY = 100
"""Chats that one agent holds at once."""

MAX_AGENT_DAYS = 20_000_000
"""Agents times dates in one roster."""

MAX_WEEKEND_WINDOW = 13
"""The largest N in `--weekends-off K/N`: a quarter."""

MAX_SEQUENCE = 14
"""The most days in one sequence of `--forbid`."""

MAX_COST = 1e9
"""For one agent in one row of demand, for a request or for a contract."""

MAX_RULE_CASES = 60_000_000
"""Pairs of an agent's state and a way to go on from it that the solvers will tabulate."""
