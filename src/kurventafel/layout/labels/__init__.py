"""The numbers and names of scales and families. `layout/placer.py` finds their places."""
