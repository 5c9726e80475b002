"""Making the files of a report, and putting them in place."""
