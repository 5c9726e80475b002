"""Global facts: whether solutions stay in the state space, and whether they stay bounded."""
