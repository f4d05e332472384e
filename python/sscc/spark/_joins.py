"""Looking keys up in a table, where one key may have a billion rows."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F


def heavy_keys(keys: DataFrame, rows: int, partitions: int) -> list[int]:
    """The hashes of those `keys` that have over half a partition's share of the `rows`, by a sample.

    There are at most a few for each partition, so the driver can hold them.
    """
    share = rows / partitions / 2
    if partitions < 2 or share < 100:
        return []
    fraction = min(1.0, 100 / share)
    sample = keys.toDF("key").sample(fraction=fraction, seed=0).where(F.col("key").isNotNull())
    counts = sample.select(F.xxhash64("key").alias("hash")).repartition(partitions, "hash").groupBy("hash").count()
    return [row["hash"] for row in counts.where(F.col("count") >= share * fraction).collect()]


def look_up(
    rows: DataFrame, key: str, table: DataFrame, name: str, *, heavy: list[int], spread: Column, partitions: int
) -> DataFrame:
    """`rows`, with a column `name` for what the `table` of keys and values has for their `key`, or else null.

    The rows of a `heavy` key are dealt to all partitions by `spread`, and each gets a copy of its
    entry. The hashes only pick partitions: keys are always compared whole.
    """
    table = table.toDF("_sscc_key", name)
    row_salt, entry_salts = F.lit(0), F.array(F.lit(0))
    is_heavy = F.col(key).isNull()
    if heavy:
        is_heavy |= F.xxhash64(key).isin(heavy)
        every_salt = F.sequence(F.lit(0), F.lit(4 * partitions - 1))
        entry_salts = F.when(F.xxhash64("_sscc_key").isin(heavy), every_salt).otherwise(entry_salts)
    row_salt = F.when(is_heavy, F.pmod(F.xxhash64(spread), F.lit(4 * partitions)).cast("int")).otherwise(row_salt)

    rows = rows.withColumn("_sscc_salt", row_salt).repartition(partitions, key, "_sscc_salt")
    table = table.withColumn("_sscc_copy", F.explode(entry_salts)).repartition(partitions, "_sscc_key", "_sscc_copy")
    matches = (F.col(key) == F.col("_sscc_key")) & (F.col("_sscc_salt") == F.col("_sscc_copy"))
    # The hint also keeps Spark from broadcasting the table through the driver.
    return rows.join(table.hint("shuffle_hash"), matches, "left").drop("_sscc_key", "_sscc_salt", "_sscc_copy")
