"""Comparing conditions: a verdict for each gene, from the whole tables."""
