"""Local bifurcations, and where a line or a plane of parameters meets them."""
