"""Step 2: the user's names on the network's nodes."""
