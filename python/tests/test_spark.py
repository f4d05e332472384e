"""`sscc.spark` on a cluster of two executor processes."""

import itertools
import logging
import os
import random
import signal
import subprocess
import sys

import networkx as nx
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import sscc
import sscc.spark
from conftest import right_labels, run_examples
from keyed import Keyed
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from sscc.spark._bundles import Kind
from sscc.spark._contraction import Contraction
from sscc.spark._joins import Shuffles
from sscc.spark._rounds import Rounds
from sscc.spark._tasks import Stretches

from records import Records


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_SCALA_VERSION="2.13", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        "spark.locality.wait": "0",
        "spark.executorEnv.PYTHONPATH": os.path.dirname(os.path.dirname(sscc.__file__)),
    }
    session = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
    session.sparkContext.setLogLevel("ERROR")
    yield session
    session.stop()


def edge_table(pairs, id_type):
    columns = {name: pa.array([pair[end] for pair in pairs], id_type) for end, name in enumerate(["src", "dst"])}
    return pa.table(columns)


def frame(spark, pairs, id_type=pa.int64()):  # noqa: B008
    return spark.createDataFrame(edge_table(pairs, id_type)).repartition(2)


def labels(result):
    rows = result.collect()
    assert len(dict(rows)) == len(rows)
    return dict(rows)


def shuffled_path(vertices):
    order = random.Random(1).sample(range(vertices), vertices)
    return random.Random(2).sample(list(itertools.pairwise(order)), vertices - 1)


def clusters(count):
    rng = random.Random(3)
    return [tuple(8 * group + rng.randrange(8) for _ in "ab") for group in rng.choices(range(count), k=10 * count)]


def rounds_in(caplog):
    return sum(record.getMessage().startswith("round") for record in caplog.records)


# For each graph: its edges, a bound on a task's vertices, and the fewest and most rounds that may take.
GRAPHS = {
    "a shuffled path": (shuffled_path(6000), 1500, 2, 6),
    "a path whose ids are in order": (
        sorted(nx.path_graph(6000).edges, key=lambda edge: edge[0] * 7919 % 6000),
        1500,
        2,
        6,
    ),
    "a star": ([(20_000, leaf) for leaf in range(20_000)], 500, 1, 1),
    "small clusters, with null ends": ([*clusters(1000), (None, -(2**63)), (5, None), (None, None)], 600, 2, 6),
}


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("adaptive", ["true", "false"])
def test_rounds_give_the_labels_of_one_machine(spark, caplog, name, adaptive):
    pairs, bound, fewest, most = GRAPHS[name]
    spark.conf.set("spark.sql.adaptive.enabled", adaptive)
    with caplog.at_level(logging.INFO, "sscc.spark"):
        assert labels(sscc.spark.components(frame(spark, pairs), task_vertices=bound)) == right_labels(pairs)
    assert fewest <= rounds_in(caplog) <= most


def pairs_in(bundles, kind):
    rows = [row for row in bundles.to_pylist() if row["kind"] == kind]
    return [pair for row in rows for pair in zip(row["vertex"], row["root"], strict=True)]


@pytest.mark.parametrize(("spell", "id_type"), [(int, pa.int64()), ("{:03}".format, pa.string())])
@pytest.mark.parametrize("batch_rows", [1, 2, 7, 1000])
def test_a_vertex_chooses_once_wherever_the_batches_end(spell, id_type, batch_rows):
    rng = random.Random(4)
    edges = [(spell(rng.randrange(900)), spell(rng.randrange(900))) for _ in range(700)]
    contraction = Contraction(sscc.Solver(), most_vertices=300, order=1, buckets=3, sample_step=1)
    first = pa.Table.from_batches(list(contraction.of_edges(edge_table(edges, id_type).to_batches(batch_rows))))
    shuffled = first.filter(pc.field("kind") == Kind.PAIRS.value).sort_by("bucket").to_batches(batch_rows)
    second = pa.Table.from_batches(list(contraction.of_pairs(iter([shuffled[0][:0], *shuffled]))))

    choices, smaller = pairs_in(second, Kind.CHOICES), pairs_in(second, Kind.PAIRS)
    assert sorted(vertex for vertex, _ in choices) == sorted(right_labels(edges))
    assert set(choices) <= set(pairs_in(first, Kind.PAIRS))
    assert sorted(pairs_in(second, Kind.SAMPLE)) == sorted(smaller)
    # A root that the smaller graph lacks is a component by itself.
    of_roots = right_labels(smaller)
    assert right_labels([(vertex, of_roots.get(root, root)) for vertex, root in choices]) == right_labels(edges)
    assert len({of_roots.get(root, root) for _, root in choices}) == len(set(right_labels(edges).values()))


@pytest.mark.parametrize("ids", [40, 130, 10**6])
def test_a_stretch_keeps_to_its_bound_and_loses_no_edge(ids):
    rng = random.Random(ids)
    edges = [(None, None)] * 120 + [(rng.randrange(ids), rng.randrange(ids)) for _ in range(1000)]
    stretches, solved = Stretches(sscc.Solver(), most_vertices=100), []
    for start in range(0, len(edges), 70):
        solved += stretches.add(edge_table(edges[start : start + 70], pa.int64()))
    solved += stretches.finish()
    assert max(found.vertex_count for found, _ in solved) <= 100
    assert all(found.vertex_count > 50 for found, _ in solved[:-1])
    pairs = [(row["src"], row["dst"]) for _, labels in solved for row in labels.to_pylist()]
    assert right_labels(pairs) == right_labels(edges)


@pytest.mark.parametrize(("file", "adaptive"), [("wiki-Vote.txt.gz", "true"), ("Email-Enron.txt.gz", "false")])
def test_real_graphs(spark, reference_graphs, file, adaptive):
    spark.conf.set("spark.sql.adaptive.enabled", adaptive)
    path = reference_graphs / "real" / file
    pairs = pd.read_csv(path, sep=r"\s+", comment="#", header=None).to_numpy().tolist()
    found = labels(sscc.spark.components(frame(spark, pairs), task_vertices=2000))
    assert found == sscc.components(path).to_dict() == right_labels(map(tuple, pairs))


@pytest.mark.parametrize("bound", [400, 10**6])
def test_strings_are_ordered_as_on_one_machine(spark, bound):
    numbers = [(f"{a - 900:+}", f"{b - 900:04}") for a, b in clusters(200)]
    for pairs, order in (
        (numbers, lambda id: (int(id), id)),
        ([*numbers, ("é", ""), ("\U0001f600", "\uff61")], str.encode),
    ):
        right = {id: min(members, key=order) for members in nx.connected_components(nx.Graph(pairs)) for id in members}
        assert labels(sscc.spark.components(frame(spark, pairs, pa.string()), task_vertices=bound)) == right


def test_without_guessing_an_empty_string_is_refused_as_on_one_machine(spark):
    with pytest.raises(sscc.InputError, match="empty string"):
        sscc.components([("a", ""), ("b", "")], guess=False)
    with pytest.raises(sscc.InputError, match="empty string"):
        sscc.spark.components(frame(spark, [("a", ""), ("b", "")], pa.string()), guess=False)
    with_nulls = frame(spark, [("a", None), ("b", "c")], pa.string())
    assert labels(sscc.spark.components(with_nulls, guess=False)) == {"a": "a", "b": "b", "c": "b"}


def test_an_empty_frame_and_unmatched_records(spark):
    empty = sscc.spark.components(frame(spark, [], pa.string()))
    assert empty.dtypes == [("vertex", "string"), ("component", "string")] and empty.count() == 0
    records = spark.createDataFrame([("ann", 7), ("bob", 3), ("cy", 9), ("dee", None)], "name string, id int")
    edges = frame(spark, [(7, 1), (1, 3)], pa.int16()).toDF("left.id", "dst")
    result = sscc.spark.components(edges, "left.id", vertices=records)
    assert result.dtypes == [*records.dtypes, ("component", "int")]
    assert sorted(map(tuple, result.collect())) == [("ann", 7, 1), ("bob", 3, 1), ("cy", 9, 9), ("dee", None, None)]
    with pytest.raises(sscc.ArgumentError, match="name is string"):
        sscc.spark.components(records, "name", "id")


def test_char_ids_match_as_in_sparks_own_join(spark, tmp_path):
    types = "narrow char(3), wide char(5), varying varchar(5), plain string"
    spark.sql(f"create table chars ({types}) using parquet location '{tmp_path}'")
    spark.sql("insert into chars values ('a', 'b', 'b', 'b  '), ('b', 'c', 'c', 'c'), ('x', 'long', null, null)")
    rows = spark.table("chars")

    def matches(column):
        return spark.sql(f"select * from chars l join chars r on l.narrow = r.{column}").count()

    for column, ids in (("wide", 6), ("varying", 5), ("plain", 5)):
        assert len(labels(sscc.spark.components(rows, "narrow", column))) == ids - matches(column)
    found = sscc.spark.components(rows, "narrow", "wide", vertices=rows.select("narrow"), vertex_column="narrow")
    assert labels(found) == {"a  ": "a    ", "b  ": "a    ", "x  ": "long "}
    with pytest.raises(sscc.ArgumentError, match=r"wide is char\(5\), plain is string"):
        sscc.spark.components(rows, "narrow", "wide", vertices=rows, vertex_column="plain")


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("'a' collate utf8_lcase", "'A' collate utf8_lcase"),
        ("'a' collate utf8_binary_rtrim", "'a '"),
        ("1.0", "1.00"),
        ("1", "'01'"),
        ("1", "1.0d"),
        ("x'61'", "'a'"),
    ],
)
def test_ids_that_spark_compares_by_other_rules_are_refused(spark, source, target):
    with pytest.raises(sscc.ArgumentError, match="cast them"):
        sscc.spark.components(spark.sql(f"select {source} src, {target} dst"))


@pytest.mark.parametrize("kind", ["int8", "int64", "text"])
def test_random_records_give_the_answer_of_every_other_door(spark, kind):
    records = Records.at_random(random.Random(kind), kind, has_nulls=True)
    assert labels(sscc.spark.components(frame(spark, records.pairs, records.arrow_type))) == records.labels


def test_faults_and_a_source_that_changes(spark, monkeypatch):
    """The source is drawn anew at each evaluation, so only the pinned rows say which graph was meant."""
    draw = F.udf(lambda: random.SystemRandom().randrange(4000), "long").asNondeterministic()
    edges = spark.range(3000, numPartitions=2).select((F.rand() * 4000).cast("long").alias("src"), draw().alias("dst"))
    seen, find = [], Rounds.labels
    monkeypatch.setattr(
        Rounds, "labels", lambda self, pinned, size: seen.extend(pinned.collect()) or find(self, pinned, size)
    )
    result = sscc.spark.components(edges, task_vertices=1200, fault_rate=2**-8, fault_scope="all", device="gpu")
    assert labels(result) == right_labels(map(tuple, seen))


@pytest.mark.parametrize("bound", [600, 10**6])
def test_a_lost_task_output_raises(spark, monkeypatch, bound):
    reduce = Rounds.reduce
    lossy = F.spark_partition_id() != 0
    monkeypatch.setattr(Rounds, "reduce", lambda self, *arguments: reduce(self, *arguments).where(lossy))
    with pytest.raises(sscc.UnprovenError, match="no label"):
        sscc.spark.components(frame(spark, clusters(100)), task_vertices=bound)


@pytest.mark.parametrize(
    ("labelled", "flaw"),
    [
        ("if(vertex = 3, 5, component)", "join two labels"),
        ("if(vertex = 9, 1, component)", "than the tasks have proven"),
        ("if(component = 5, 6, component)", "not their smallest id"),
        ("if(component = 5, 2, component)", "not their smallest id"),
    ],
)
def test_a_corrupted_label_raises(spark, monkeypatch, labelled, flaw):
    find = Rounds.labels

    def corrupted(self, edges, size):
        found, count = find(self, edges, size)
        return found.withColumn("component", F.expr(labelled)), count

    monkeypatch.setattr(Rounds, "labels", corrupted)
    with pytest.raises(sscc.UnprovenError, match=flaw):
        sscc.spark.components(frame(spark, [(1, 2), (2, 3), (5, 6), (9, 9)]))


@pytest.mark.parametrize(("vertex", "flaw"), [(3, "several labels"), (4, "than the tasks have met")])
def test_a_repeated_or_invented_label_raises(spark, monkeypatch, vertex, flaw):
    find = Rounds.labels

    def with_another(self, edges, size):
        found, counts = find(self, edges, size)
        return found.union(found.where("vertex = 3").withColumn("vertex", F.lit(vertex))), counts

    monkeypatch.setattr(Rounds, "labels", with_another)
    with pytest.raises(sscc.UnprovenError, match=flaw):
        sscc.spark.components(frame(spark, [(1, 2), (2, 3)]))


def test_a_hubs_rows_are_dealt_to_all_partitions(spark):
    rows = spark.range(8000).select(F.when(F.col("id") < 7000, 0).otherwise(F.col("id")).alias("key"), "id")
    shuffles, table = Shuffles(250, 2), spark.range(8000).select("id", F.col("id") + 1)
    heavy = shuffles.heavy_keys(rows.select("key"), 8000)
    found = shuffles.look_up(rows, "key", table, "value", rows=8000, heavy=heavy, spread=F.col("id"))
    found = found.select("key", "value", F.spark_partition_id().alias("partition")).toPandas()
    assert len(found) == 8000 and (found.value == found.key + 1).all() and found.partition.value_counts().max() < 2500


def test_only_the_result_stays_in_the_cluster(spark):
    held = spark.sparkContext._jsc.getPersistentRDDs
    before = set(held())
    result = sscc.spark.components(frame(spark, clusters(100)), task_vertices=600)
    assert len(set(held()) - before) == 1 and result.count() > 600


def test_sparks_own_files_are_read_on_one_machine(spark, tmp_path):
    pairs = clusters(50)
    frame(spark, pairs).write.parquet(str(tmp_path / "parquet"))
    frame(spark, pairs).write.csv(str(tmp_path / "csv"), header=True, compression="gzip")
    frame(spark, pairs).write.json(str(tmp_path / "json"))
    assert [sscc.components(folder).to_dict() for folder in tmp_path.iterdir()] == [right_labels(pairs)] * 3


def test_the_manuals_examples(spark, tmp_path):
    run_examples("docs/spark.md", tmp_path, spark=spark)


# This comes last, as a context keeps its checkpoint directory.
def test_with_a_checkpoint_directory_a_killed_executor_is_survived(spark, monkeypatch, tmp_path):
    spark.sparkContext.setCheckpointDir(str(tmp_path))
    contract, killed = Rounds.contract, []

    def kill_an_executor(self, bundles, size, number):
        if number == 1:
            mine = ["-P", str(spark.sparkContext._gateway.proc.pid), "-f", "CoarseGrainedExecutorBackend"]
            killed.append(int(subprocess.check_output(["pgrep", *mine]).split()[0]))
            os.kill(killed[0], signal.SIGKILL)
        return contract(self, bundles, size, number)

    monkeypatch.setattr(Rounds, "contract", kill_an_executor)
    pairs = shuffled_path(4000)
    assert labels(sscc.spark.components(frame(spark, pairs), task_vertices=1500)) == right_labels(pairs)
    assert killed and len(list(tmp_path.glob("*/rdd-*"))) == 1


@pytest.mark.parametrize("seed", range(4))
def test_keys_link_records_as_on_one_machine(spark, seed):
    case = Keyed(seed)
    records = spark.createDataFrame(case.arrow()).repartition(2)
    result = sscc.spark.components(records, **case.options)
    assert result.columns == [*records.columns, "component"]
    right = case.labels()
    assert sorted(result.select("id", "component").collect()) == sorted(
        (row["id"], right[row["id"]]) for row in case.rows
    )


def test_a_value_that_most_records_share_is_dealt_to_all_tasks(spark, monkeypatch):
    heavy, look_up = [], Shuffles.look_up

    def watched(self, frame, key, *args, **options):
        heavy.extend(options["heavy"] if key == "value" else [])
        return look_up(self, frame, key, *args, **options)

    monkeypatch.setattr(Shuffles, "look_up", watched)
    email = F.when(F.col("id") < 2500, 7.0).otherwise(F.col("id")).alias("email")
    records = spark.range(3000, numPartitions=2).select("id", email, F.when(F.col("id") == 2999, 7).alias("other"))
    result = sscc.spark.components(records, id="id", pools=[("email", "other")], task_vertices=500)
    assert dict(result.select("id", "component").collect()) == {
        id: 0 if id < 2500 or id == 2999 else id for id in range(3000)
    }
    assert len(heavy) == 1


def test_records_that_cannot_be_linked_are_refused(spark):
    records = spark.createDataFrame([(1, "a"), (None, "a")], "id long, email string")
    with pytest.raises(sscc.InputError, match="1 of the records have no id"):
        sscc.spark.components(records, id="id", keys=["email"])
    with pytest.raises(sscc.ArgumentError, match="give id with keys"):
        sscc.spark.components(records, keys=["email"])
    with pytest.raises(sscc.ArgumentError, match="the columns are"):
        sscc.spark.components(records.dropna(), id="id", keys=["mail"])
