"""One agent's legal schedules: their graph, the best at given prices, and the flow of many."""
