"""For `exact --contracts`: who has which contract, before the search and after it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rosterkit.audit.run import audit, is_shared
from rosterkit.model.arrays import Ints
from rosterkit.model.errors import NoRosterError
from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.model.team import Contract, Member
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.posts import Post
from rosterkit.solve.search.search import Search


def with_previous_signed(plan: Plan, note: Note) -> Plan:
    """Its team is the previous roster's agents, if it has contracts.

    Each keeps the one that the plan's team gives them, or else has the cheapest of those that
    their shifts in that roster fit best.
    """
    if not plan.contracts:
        return plan
    names = plan.previous.agents if plan.previous else ()
    contracts = {contract.name: contract for contract in plan.contracts}
    signed = {m.agent: contracts[m.contract] for m in plan.team or () if m.contract in contracts}
    if unsigned := [name for name in names if name not in signed]:

        def breaches(contract: Contract) -> Counter[str | None]:
            team = tuple(contract.signed_by(Member(name)) for name in names)
            past = Plan(roster=plan.previous, shifts=plan.shifts, rules=plan.rules, team=team)
            return Counter(violation["agent"] for violation in audit(past)["violations"])

        found = {contract.name: breaches(contract) for contract in plan.contracts}
        for name in unsigned:
            signed[name] = min(plan.contracts, key=lambda c: (found[c.name][name], c.cost))
        mix = Counter(signed[name].name for name in unsigned)
        note(
            "The previous roster's agents keep the contracts that their shifts fit: "
            f"{', '.join(f'{agents:,} on {name}' for name, agents in mix.items())}."
        )
    return replace(plan, team=tuple(signed[name].signed_by(Member(name)) for name in names))


def require_enough(plan: Plan, search: Search, deadline: Deadline) -> None:
    """Only the contracts' `max_agents` can have left the search without a roster."""
    if math.isfinite(search.value):
        return
    if deadline.stopped == "interrupt":
        raise KeyboardInterrupt
    limits = [f"{c.max_agents:,} on {c.name}" for c in plan.contracts if c.max_agents is not None]
    verdict = "no roster exists" if search.proven else "no roster was found within the time limit"
    if is_shared(plan):
        verdict = "no roster that passes the simulation was found"
    raise NoRosterError(
        f"{verdict} with at most {' and '.join(limits)}: raise a max_agents, or see with assign "
        "what such a team can cover"
    )


def with_mix(plan: Plan, posts: Sequence[Post], who: Ints) -> Plan:
    """With a team that gives each agent of its roster their contract."""
    assert plan.roster is not None
    contract_of = {
        person: contract
        for post, contract in zip(posts, plan.contracts, strict=True)
        for person in post.people.tolist()
    }
    agents = zip(plan.roster.agents, who.tolist(), strict=True)
    return replace(plan, team=tuple(contract_of[n].signed_by(Member(name)) for name, n in agents))
