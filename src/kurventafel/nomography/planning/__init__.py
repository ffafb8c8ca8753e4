"""Choosing among the exact, fitted and curve forms of a chart."""
