"""Proven connected components of a Spark DataFrame. `docs/spark.md` has the method and its proof."""

from ._job import components

__all__ = ["components"]
