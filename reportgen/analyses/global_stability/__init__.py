"""Results on the whole flow, by the methods of Dulac, of Lyapunov, and of Poincaré and Bendixson."""
