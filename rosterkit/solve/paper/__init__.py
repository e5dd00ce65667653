"""The paper's own methods: algorithm H and ILP1."""
