"""Arranging a relation as panels: which variable gets which axis, and how panels are linked."""
