"""The look of a sheet: its template file, its logo, and the style that follows for a paper."""
