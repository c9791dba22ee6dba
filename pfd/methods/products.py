"""The products, by their names in flags and data. Each is imported when it is first used."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pfd.model.product import Product

# Each is a package, whose module `product` holds its PRODUCT. The first is the default.
PRODUCTS = ("strong", "cartesian")
EITHER = "auto"  # in place of a product, where the method `auto` picks that too


@cache
def product_named(name: str) -> Product:
    product: Product = import_module(f"pfd.{name}.product").PRODUCT
    return product
