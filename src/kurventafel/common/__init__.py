"""What every package may use: files, TOML tables, the language, and care for the program that imports us."""
