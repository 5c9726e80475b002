"""Results for readers and for programs: the report, its figures, JSON, the terminal and differences."""
