"""The grammars turn plain and LaTeX text into syntax trees, and trees back into plain text."""
