"""From what a user types to an answer with its units, assumptions and checks."""
