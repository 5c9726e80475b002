"""The figures of a report are chosen here, from the exact results. `output.figures` draws them."""
