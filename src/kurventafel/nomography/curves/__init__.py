"""Families of curves over two axes."""
