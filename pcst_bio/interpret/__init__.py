"""Step 6: which genes to test next, and why a gene is in the forest or out of it."""
