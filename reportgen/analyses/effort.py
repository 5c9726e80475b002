"""How much work each search may take."""

#: The first is for what the model file asks for, and the second for what is only worth a try.
ASKED, UNASKED = 12_000_000, 3_000_000
