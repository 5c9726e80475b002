"""Numerical integration and drawing."""
