"""The analyses of a model, a package for each. They prove theorems, and know nothing of LaTeX."""
