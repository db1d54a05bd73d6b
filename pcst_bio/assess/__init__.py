"""Step 5: how far to believe a forest, and what it means."""
