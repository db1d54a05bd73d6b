"""Step 4: from prizes to a problem, its parameters and its forest."""
