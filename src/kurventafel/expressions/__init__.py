"""Parsing, evaluating, rewriting and typesetting formulas."""
