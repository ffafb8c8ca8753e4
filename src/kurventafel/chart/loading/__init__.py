"""Reading and checking chart files and code files."""
