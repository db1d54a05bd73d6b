"""Prize-collecting Steiner trees and forests on biological networks."""

import lazy_loader

__version__ = "0.3.0"

# `__init__.pyi` lists the names. Each is imported on first use, since numba and pandas load slowly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
