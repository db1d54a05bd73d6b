"""Step 7: what a study returns, and its way to files and back."""
