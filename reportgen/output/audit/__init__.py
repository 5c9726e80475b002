"""The audit of a manuscript is written as text, as JSON, and as a PDF of errata."""
