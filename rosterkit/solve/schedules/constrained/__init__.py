"""Pricing for someone with totals: the best path of the graph that keeps within them."""
