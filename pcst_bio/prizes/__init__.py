"""Step 3: from an experiment's measurements to prizes."""
