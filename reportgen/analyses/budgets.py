"""The budgets of work that the searches of several analyses share. `--effort` multiplies them."""

#: The first is for what the model file asks for, and the second for what is only worth a try.
ASKED, UNASKED = 12_000_000, 3_000_000
