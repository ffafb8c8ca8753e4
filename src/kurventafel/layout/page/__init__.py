"""The page around the panels: heading, legend and title block."""
