"""From a chart to a proved sheet: choose a form, lay it out and prove it; and sweeps."""
