"""Measured readings and points."""
