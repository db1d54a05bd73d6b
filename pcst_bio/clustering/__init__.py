"""Shallow-tree clustering (Bailly-Bechet, Bradde, Braunstein, Flaxman, Foini and Zecchina 2009)."""
