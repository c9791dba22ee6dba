"""Approximate products: the paper's M1 to M5, and the search for a nearest product."""
