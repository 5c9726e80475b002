"""A LaTeX project or a Markdown file is read as prose and chains of formulas. No algebra is done here."""
