"""Setting mathematics."""
