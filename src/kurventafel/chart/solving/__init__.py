"""The one solver: any system of a chart's equations, for many cases at once."""
