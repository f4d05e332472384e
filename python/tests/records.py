"""Random edges with ids of each type, and their labels by NetworkX."""

import uuid
from dataclasses import dataclass
from decimal import Decimal

import pyarrow as pa
from conftest import right_labels

TEXTS = ["é {}", "Ann Lee {}", 'a,"{}"', "auth|{}", "x={}/%41", "\U0001f600{}"]

# For each kind of id: its Arrow type, and the id of a number below 100.
KINDS = {
    "int8": (pa.int8(), lambda n: n - 30),
    "uint16": (pa.uint16(), lambda n: 600 * n),
    "int32": (pa.int32(), lambda n: 7 * n),
    "int64": (pa.int64(), lambda n: (2**63 - 1 - n) * (-1) ** n),
    "uint64": (pa.uint64(), lambda n: 2**64 - 1 - n),
    "float": (pa.float64(), lambda n: float(10**5 * n)),
    "decimal": (pa.decimal128(38, 0), lambda n: Decimal(10**30 + n)),
    "text": (pa.string(), lambda n: TEXTS[n % len(TEXTS)].format(n)),
    "padded": (pa.string(), lambda n: f"{n:04}"),
    "bytes": (pa.binary(), lambda n: bytes([n, 92, 255])),
    "uuid": (pa.string(), lambda n: uuid.UUID(int=n * 0x0123456789ABCDEF0123456789ABCDE)),
}


@dataclass
class Records:
    kind: str
    pairs: list

    @staticmethod
    def at_random(rng, kind, has_nulls):
        def end():
            return None if has_nulls and rng.random() < 0.15 else KINDS[kind][1](rng.randrange(60))

        return Records(kind, [(end(), end()) for _ in range(rng.randrange(5, 50))])

    @property
    def arrow_type(self):
        return KINDS[self.kind][0]

    @property
    def labels(self):
        return right_labels(self.pairs)
