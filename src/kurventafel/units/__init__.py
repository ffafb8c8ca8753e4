"""Units, systems of units, and numbers as people type and read them."""
