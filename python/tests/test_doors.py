"""The same records give one answer, or a refusal, through every door."""

import csv
import json
import random
import uuid
import warnings
from collections import Counter, defaultdict
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.feather
import pyarrow.parquet
import pytest
import sscc
from conftest import right_labels

from records import KINDS, Records

NAMES = [("src", "dst"), ("id_l", "id_r"), ("payer", "payee")]
CASES = 12


class Case:
    """Edges among other columns, in a random order, with a random index for pandas."""

    def __init__(self, kind, seed):
        rng = random.Random(f"{kind} {seed}")
        self.records = Records.at_random(rng, kind, has_nulls=rng.random() < 0.5)
        self.ends, pairs = rng.choice(NAMES), self.records.pairs
        columns = {name: [pair[end] for pair in pairs] for end, name in enumerate(self.ends)}
        columns["score"] = [rng.choice([0.25, 0.5, 0.75]) for _ in pairs]
        columns["day"] = [rng.randrange(3) for _ in pairs]
        self.columns = dict(rng.sample(list(columns.items()), 4))
        self.index = rng.choice([[], [], list(self.ends), [self.ends[0]], ["day"], ["day", self.ends[1]]])
        self.index_name = rng.choice([None, "row"])
        self.partition = rng.choice(["day", self.ends[0]]) if kind != "bytes" else "day"
        self.options = {"stream": rng.random() < 0.3}
        if self.ends == NAMES[-1] or self.index == ["day", self.ends[1]] or rng.random() < 0.5:
            self.options.update(source=self.ends[0], target=self.ends[1])
        links = [True] * len(pairs)
        if rng.random() < 0.4:
            self.options["where"], links = "score>=0.5", [score >= 0.5 for score in columns["score"]]
        ids = [id for pair in pairs for id in pair if id is not None]
        self.labels = right_labels((pair for pair, link in zip(pairs, links, strict=True) if link), ids)

    def rows(self):
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]

    def arrow(self):
        def array(name, values):
            values = [str(each) if isinstance(each, uuid.UUID) else each for each in values]
            return pa.array(values, self.records.arrow_type if name in self.ends else None)

        return pa.table({name: array(name, values) for name, values in self.columns.items()})

    def indexed(self, frame):
        return frame.set_index(self.index) if self.index else frame.rename_axis(self.index_name)

    def pandas_by_arrow(self):
        return self.indexed(self.arrow().to_pandas(types_mapper=pd.ArrowDtype))

    def pandas_of_objects(self):
        series = {name: pd.Series(values, dtype=object) for name, values in self.columns.items()}
        frame = pd.DataFrame(series).astype({"score": float, "day": int})
        # `set_index` would turn integers with nulls into floats.
        levels = [pd.Index(frame.pop(name), dtype=object) for name in self.index]
        return frame.set_index(levels) if levels else frame.rename_axis(self.index_name)

    def polars_of_objects(self):
        dtypes = dict.fromkeys(self.ends, pl.Object)
        return pl.DataFrame([pl.Series(name, values, dtype=dtypes.get(name)) for name, values in self.columns.items()])


def as_csv(case, path):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(case.columns))
        writer.writeheader()
        writer.writerows(case.rows())


def as_json_lines(case, path):
    def plain(value):
        return int(value) if isinstance(value, Decimal) else str(value)

    path.write_text("".join(json.dumps(row, default=plain) + "\n" for row in case.rows()))


def as_folder(case, path):
    pa.dataset.write_dataset(
        case.arrow(), path, format="parquet", partitioning=[case.partition], partitioning_flavor="hive"
    )


FILES = {
    "edges.csv": as_csv,
    "edges.jsonl": as_json_lines,
    "edges.parquet": lambda case, path: pa.parquet.write_table(case.arrow(), path, row_group_size=16),
    "edges.arrow": lambda case, path: pa.feather.write_feather(case.arrow(), path),
    "pandas.parquet": lambda case, path: case.pandas_by_arrow().to_parquet(path),
    "folder": as_folder,
}
FRAMES = {
    "Arrow": Case.arrow,
    "Arrow stream": lambda case: case.arrow().to_reader(7),
    "Arrow from pandas": lambda case: pa.Table.from_pandas(case.pandas_by_arrow()),
    "pandas": Case.pandas_by_arrow,
    "pandas objects": Case.pandas_of_objects,
    "Polars": lambda case: pl.from_arrow(case.arrow()),
    "Polars objects": Case.polars_of_objects,
    "DuckDB": lambda case: duckdb.from_arrow(case.arrow()),
}


def through(door, case, folder):
    if door in FRAMES:
        return FRAMES[door](case)
    folder.mkdir()
    FILES[door](case, folder / door)
    return folder / door


def spelled(labels, kind):
    """Each component's label and ids. A file of text has no types, so it may give `"7"` or `"7.0"` for 7."""

    def text(id):
        return str(int(float(id))) if kind == "float" else str(id)

    members = defaultdict(set)
    for vertex, label in labels.items():
        members[text(label)].add(text(vertex))
    # Bytes in a typed column, and floats in CSV, are ordered as text, so another member may be the label.
    return {min(ids): ids for ids in members.values()} if kind in ("bytes", "float") else members


@pytest.mark.parametrize("kind", KINDS)
def test_every_door_gives_one_answer_or_a_refusal(kind, tmp_path):
    doors = [door for door in [*FILES, *FRAMES] if kind != "bytes" or door not in ("edges.csv", "edges.jsonl")]
    answered = Counter()
    for seed in range(CASES):
        case = Case(kind, seed)
        for door in doors:
            edges = through(door, case, tmp_path / f"{seed} {door}")
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", sscc.DoubtWarning)
                    found = sscc.components(edges, **case.options)
            except (sscc.InputError, sscc.ArgumentError) as refusal:
                # Only a folder's name can lose its type. Otherwise, naming the ends settles everything.
                assert "source" not in case.options or door == "folder", f"seed {seed}, {door}: {refusal}"
                continue
            assert spelled(found.to_dict(), kind) == spelled(case.labels, kind), f"seed {seed}, {door}"
            answered[door] += 1
    assert all(answered[door] >= CASES // 3 for door in doors), answered
