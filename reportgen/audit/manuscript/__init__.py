"""A LaTeX project or a Markdown file, as prose and chains of formulas. It does no algebra."""
