"""The options of a run, and which product and method they lead to."""

from pfd.methods.method import NAMES, PICKS, Flags, Method, Name, Pick
from pfd.methods.products import PRODUCTS, product_named

__all__ = ["NAMES", "PICKS", "PRODUCTS", "Flags", "Method", "Name", "Pick", "product_named"]
