"""Chooses what each figure shows, and draws it. The computing is done in `numerics`."""
