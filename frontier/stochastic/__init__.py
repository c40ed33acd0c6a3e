"""The latent-class stochastic frontier, and the equation that links trade to productivity."""
