"""The report is made here: its mathematics is set, its templates are filled, and TeX is run."""
