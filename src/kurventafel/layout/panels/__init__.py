"""Setting nomograms and curve panels into a box."""
