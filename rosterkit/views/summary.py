"""What every view says of cost, contracts and refused requests."""

from collections import Counter
from collections.abc import Iterable, Mapping

from rosterkit.audit.requests import refusal_text
from rosterkit.model.plan import Plan
from rosterkit.model.results import Refusal, Solution


def figure(number: float) -> str:
    """To two places at most."""
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def cost_standing(solution: Solution) -> str:
    """How the cost stands to its bound."""
    if solution["status"] == "optimal":
        return "proven to be the least possible"
    if "cost_bound" not in solution:
        return "not proven to be the least"
    least = solution["cost_bound"]
    above = solution["cost"] - least
    share = f" ({above / least:.1%})" if least else ""
    return f"{figure(above)}{share} above the bound of {figure(least)}: not proven to be the least"


def cost_sentence(solution: Solution) -> str:
    return f"The cost is {figure(solution['cost'])}, {cost_standing(solution)}."


def contract_mix(plan: Plan, solution: Solution | None) -> str:
    """`5 on full, 2 on part`, where it was `exact` that chose them."""
    signed = Counter(member.contract for member in plan.team or () if member.contract)
    if not signed or solution is None or solution["method"] != "exact":
        return ""
    names = dict.fromkeys([*(contract.name for contract in plan.contracts), *signed])
    return ", ".join(f"{signed[name]:,} on {name}" for name in names)


def agents_by_contract(contracts: Mapping[str, str]) -> dict[str, str]:
    """From each agent's contract, the names of those on each."""
    names: dict[str, list[str]] = {}
    for agent, contract in contracts.items():
        names.setdefault(contract, []).append(agent)
    return {contract: ", ".join(agents) for contract, agents in names.items()}


def refusals_by_agent(refused: Iterable[Refusal]) -> dict[str, str]:
    """For each agent, their refused requests in words."""
    texts: dict[str, list[str]] = {}
    for refusal in refused:
        texts.setdefault(refusal["agent"], []).append(refusal_text(refusal))
    return {agent: "; ".join(each) for agent, each in texts.items()}
