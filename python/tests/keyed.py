"""Random tables of records with keys, and their right labels."""

import itertools
import random
from collections import defaultdict

import pyarrow as pa
from conftest import right_labels

WORDS = [None] * 14 + ["", "a", "b", "c", "7", "007", "a|b", "a\\", "é"]
KEYS = ["email", ("first", "last"), "number", "tags", ("first", "tags"), "address.zip"]
SCHEMA = pa.schema(
    [
        ("id", pa.int64()),
        *((name, pa.string()) for name in ("email", "home", "work", "first", "last")),
        ("number", pa.int64()),
        ("tags", pa.list_(pa.string())),
        ("address", pa.struct([("zip", pa.string())])),
    ]
)


class Keyed:
    def __init__(self, seed, rows=40):
        rng = random.Random(seed)
        self.rows = [
            {
                "id": rng.choice([*range(rows), -3, 2**60 + 1]),
                **{name: rng.choice(WORDS) for name in ("email", "home", "work", "first", "last")},
                "number": rng.choice([None] * 8 + [0, 7, 2**60, 2**60 + 1]),
                "tags": rng.choice([None, rng.choices(WORDS, k=rng.randrange(4))]),
                "address": {"zip": rng.choice(WORDS)} if row == 0 or rng.random() < 0.5 else None,
            }
            for row in range(rows)
        ]
        self.options = {
            "id": "id",
            "keys": rng.sample(KEYS, rng.randint(1, 3)),
            "pools": rng.choice([[], [("home", "work")]]),
            "ignore": rng.sample(["a", "007", 7], rng.randrange(2)),
            "max_share": rng.choice([None, 2, 3]),
        }

    def arrow(self):
        return pa.Table.from_pylist(self.rows, SCHEMA)

    def columns(self):
        return {name: [row[name] for row in self.rows] for name in SCHEMA.names}

    def _items(self, row, name):
        cell = (row["address"] or {}).get("zip") if name == "address.zip" else row[name]
        useless = [None, "", *map(str, self.options["ignore"])]
        items = [None if item is None else str(item) for item in (cell if isinstance(cell, list) else [cell])]
        return [item for item in items if item not in useless]

    def labels(self):
        holders = defaultdict(set)
        for row in self.rows:
            for key in self.options["keys"]:
                parts = [self._items(row, name) for name in (key if isinstance(key, tuple) else [key])]
                for value in itertools.product(*parts):
                    holders[key, value].add(row["id"])
            for pool in self.options["pools"]:
                for value in (item for name in pool for item in self._items(row, name)):
                    holders[pool, value].add(row["id"])
        linking = [ids for ids in holders.values() if len(ids) <= (self.options["max_share"] or len(ids))]
        pairs = [pair for ids in linking for pair in itertools.combinations(ids, 2)]
        return right_labels(pairs, [row["id"] for row in self.rows])
