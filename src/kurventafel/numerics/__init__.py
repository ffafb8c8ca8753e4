"""Numerical methods that know nothing of charts."""
