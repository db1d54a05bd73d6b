"""R objects in and out. All but `read_rds` and `write_rds` need the extra `r` (rpy2)."""

from .bridge import attach, from_r, read_rds, to_r, write_rds

__all__ = ["attach", "from_r", "read_rds", "to_r", "write_rds"]
