"""Fonts, text and mathematics, set into measured boxes."""
