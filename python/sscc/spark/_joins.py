"""Looking keys up in a table, where one key may have a billion rows."""

import math
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

# The rows of a partition, for each vertex that a task may hold.
_ROWS_A_VERTEX = 4
# The rows that a sample has of the lightest heavy key, on average.
_SAMPLED = 50
# The most rows of a table that may pass through the driver. They are a few megabytes.
_BROADCAST_ROWS = 100_000


@dataclass(frozen=True)
class Shuffles:
    """How large the tasks of a shuffle may be."""

    task_vertices: int
    least_partitions: int

    def partitions(self, rows: int) -> int:
        return max(self.least_partitions, math.ceil(rows / (_ROWS_A_VERTEX * self.task_vertices)))

    def may_broadcast(self, rows: int) -> bool:
        return rows <= min(self.task_vertices, _BROADCAST_ROWS)

    def heavy_keys(self, keys: DataFrame, rows: int) -> list[int]:
        """The hashes of those `keys` that would fill half a partition, by a sample. Null is a key too.

        There are at most a few for each partition, so the driver can hold them.
        """
        half = _ROWS_A_VERTEX * self.task_vertices // 2
        if rows <= 2 * half:
            return []
        hashes = keys.toDF("key").sample(fraction=_SAMPLED / half, seed=0).select(F.xxhash64("key").alias("hash"))
        counts = hashes.repartition(self.least_partitions, "hash").groupBy("hash").count()
        return [row["hash"] for row in counts.where(F.col("count") >= _SAMPLED).collect()]

    def look_up(
        self, frame: DataFrame, key: str, table: DataFrame, name: str, *, rows: int, heavy: list[int], spread: Column
    ) -> DataFrame:
        """`frame`, with a column `name` for what the `table` of keys and values has for its `key`, or else null.

        `rows` is the length of the longer of the two. The rows of a `heavy` key are dealt to all partitions
        by `spread`, and each gets a copy of its entry. The hashes only pick partitions: keys are compared whole.
        """
        table, partitions = table.toDF("_sscc_key", name), self.partitions(rows)
        keys = {key: "_sscc_key"}
        if heavy:
            salts = 4 * partitions
            salt = F.pmod(F.xxhash64(spread), F.lit(salts)).cast("int")
            frame = frame.withColumn("_sscc_salt", F.when(F.xxhash64(key).isin(heavy), salt).otherwise(0))
            last_salt = F.when(F.xxhash64("_sscc_key").isin(heavy), salts - 1).otherwise(0)
            table = table.withColumn("_sscc_copy", F.explode(F.sequence(F.lit(0), last_salt)))
            keys["_sscc_salt"] = "_sscc_copy"
        frame, table = frame.repartition(partitions, *keys), table.repartition(partitions, *keys.values())
        matches = [F.col(ours) == F.col(theirs) for ours, theirs in keys.items()]
        # The hint also keeps Spark from broadcasting the table through the driver.
        return frame.join(table.hint("shuffle_hash"), matches, "left").drop("_sscc_key", "_sscc_salt", "_sscc_copy")


def look_up_in_copies(frame: DataFrame, key: str, table: DataFrame, name: str) -> DataFrame:
    """As `Shuffles.look_up`, with no shuffle: every task gets a copy of the whole `table`."""
    copies = F.broadcast(table.toDF("_sscc_key", name))
    return frame.join(copies, F.col(key) == F.col("_sscc_key"), "left").drop("_sscc_key")
