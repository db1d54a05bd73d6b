"""Step 1: from files and objects to a network and an experiment. All guessing happens here."""
