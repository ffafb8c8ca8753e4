"""Graduating and drawing scales and families of lines."""
