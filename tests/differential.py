"""Holds this build against an earlier one: what that read right must give the same exit code and bytes,
with --strict and without.

    python3 tests/differential.py EARLIER_SSCC NEW_SSCC [TABLES] [GRAPHS_FOLDER]

A generated table was read right if the labels are those of the graph that was written. A file of
the reference graphs was, if the summary has the published numbers. Exits 1 on any difference.
"""

import collections
import csv
import json
import random
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

NAMES = [
    pair.split(",")
    for pair in "source,target src,dst from,to u,v a,b x,y node1,node2 id1,id2 user,friend Source,Target id_l,id_r "
    "parent,child id,parent_id FromNodeId,ToNodeId protein1,protein2 von,nach 0,1 head,tail citing,cited".split()
]
WORDS = "ash birch cedar elm fir hazel larch maple oak pine rowan spruce teak walnut willow yew".split()
IDS = [
    lambda n: str(n),
    lambda n: str(n + 1),
    lambda n: str(1000 + 37 * n),
    lambda n: str(random.Random(n).getrandbits(64) - 2**63),
    lambda n: str(uuid.UUID(int=random.Random(n).getrandbits(128))),
    lambda n: f"n{n}",
    lambda n: f"{n:05}",
    lambda n: WORDS[n % 16] + "".join(WORDS[int(digit)] for digit in str(n // 16) if n > 15),
    lambda n: f"{WORDS[n % 16].title()} {WORDS[n // 16 % 16].title()}{'son' * (n // 256)}",
    lambda n: f"{WORDS[n % 16]}{n}@example.org",
    lambda n: f"10.0.{n // 256}.{n % 256}",
    lambda n: f"#{WORDS[n % 16]}{n}" if n % 3 == 0 else f"{WORDS[n % 16]}{n}",
]
EXTRAS = {
    "weight": lambda rng, row: str(rng.randint(1, 9)),
    "score": lambda rng, row: f"{rng.random():.3f}",
    "w": lambda rng, row: "1",
    "cost": lambda rng, row: str(rng.randint(1, 255)),
    "time": lambda rng, row: str(1_300_000_000 + rng.randrange(10**7)),
    "id": lambda rng, row: str(row),
    "type": lambda rng, row: rng.choice(["Directed", "Undirected"]),
    "date": lambda rng, row: f"2020-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}",
    "store": lambda rng, row: str(rng.randrange(300)),
    "note": lambda rng, row: rng.choice(["", "ok", "see above"]),
}


def random_table(rng):
    """The text of a table, the flags to read it with, and its edges."""
    rows = rng.choice([1, 2, 3, 5, 8, 20, 100, 600])
    vertices, spell = rng.randint(2, 2 * rows + 1), rng.choice(IDS + IDS[:2] * 2)
    shapes = [
        lambda row: (rng.randrange(vertices), rng.randrange(vertices)),
        lambda row: (row // 3, rng.randrange(vertices)),
        lambda row: (row, row + 1),
        lambda row: (0, row + 1),
        lambda row: (row + 1, rng.randint(0, row)),
    ]
    shape = rng.choice(shapes + shapes[:1] * 3)
    edges = [tuple(map(spell, shape(row))) for row in range(rows)]

    columns = [[name, *values] for name, values in zip(rng.choice(NAMES), zip(*edges, strict=True), strict=True)]
    ends = list(columns)
    for name in rng.sample(sorted(EXTRAS), rng.choice([0, 0, 1, 1, 2, 3])):
        columns.append([name, *(EXTRAS[name](rng, row) for row in range(rows))])
    if rng.random() < 0.2:
        rng.shuffle(columns)

    has_header, separator, quotes_all = rng.random() < 0.5, rng.choice(",,,\t\t  ;|"), rng.random() < 0.1

    def cell(text):
        return f'"{text}"' if quotes_all or separator in text or (separator == " " and not text) else text

    lines = [separator.join(cell(column[row]) for column in columns) for row in range(1 - has_header, rows + 1)]
    if rng.random() < 0.15:
        extras = ["", "# checked", "-" * 9, f"({rows} rows)", lines[0] if has_header else ""]
        lines.insert(rng.randint(1, len(lines)), rng.choice(extras))
    tops = [[], [], [], ["# A graph", f"# Nodes: {vertices} Edges: {rows}"], ["% made up", ""], ["Links of May", ""]]
    lines[:0] = rng.choice(tops)
    ending = rng.choice(["\n", "\n", "\r\n"])
    numbers = ",".join(str([column is end for column in columns].index(True) + 1) for end in ends)
    names = ",".join(end[0] for end in ends) if has_header else numbers
    given = [["--columns", numbers], ["--columns", names], ["--header" if has_header else "--no-header"]]
    flags = rng.choice([[]] * 6 + given)
    return ending.join(lines) + rng.choice([ending] * 5 + [""]), flags, edges


def partition(pairs):
    """The components of these pairs, by a plain union of sets."""
    sets = {}
    for a, b in pairs:
        large, small = sorted((sets.setdefault(a, {a}), sets.setdefault(b, {b})), key=len, reverse=True)
        large |= small
        sets.update(dict.fromkeys(small, large))
    return {frozenset(members) for members in {id(members): members for members in sets.values()}.values()}


def outputs(binary, graph, flags, folder):
    """The summary and the bytes of each output, or else the error."""
    files = {flag: folder / flag.strip("-") for flag in ["--output", "--sizes", "--largest"]}
    words = [binary, "run", graph, "--json", "--threads", "1", *flags, *(w for item in files.items() for w in item)]
    ran = subprocess.run(words, capture_output=True, text=True, check=False, cwd=graph.parent)
    if ran.returncode != 0:
        return None, ran.stderr
    return json.loads(ran.stdout) | {"told": "assumed: " in ran.stderr}, [file.read_bytes() for file in files.values()]


def reference_graphs(folder):
    for table in ["expected.tsv", "typed/cases.tsv", "field/cases.tsv", "traps/cases.tsv"]:
        with (folder / table).open() as file:
            for row in csv.DictReader(file, delimiter="\t"):
                # A blank is a number that the table does not state, or, if all are blank, a file to refuse.
                numbers = {key: row[key] for key in ["vertices", "edges", "components", "largest"] if row[key]}
                for flags in {"", row.get("flags", "")}:
                    yield (folder / table).parent / row["file"], flags.split(), numbers


def main(earlier, new, tables="5000", graphs=None):
    earlier, new, counts = Path(earlier).resolve(), Path(new).resolve(), collections.Counter()

    def compare(graph, flags, is_right):
        for strict in [[], ["--strict"]]:
            compare_once(graph, flags + strict, is_right)

    def compare_once(graph, flags, is_right):
        before, after = (outputs(binary, graph, flags, folder) for binary in (earlier, new))
        verdicts = ["refused" if ran[0] is None else "right" if is_right(*ran) else "wrong" for ran in (before, after)]
        differs = verdicts[0] == "right" and before[1] != after[1]
        noted = ", with a note" if after[0] and after[0]["notes"] else ", told" if after[0] and after[0]["told"] else ""
        mode = "--strict: " if "--strict" in flags else ""
        counts["DIFFERS" if differs else mode + " before, ".join(verdicts) + " now" + noted] += 1
        if differs or verdicts[0] != verdicts[1] == "wrong":
            print(
                verdicts,
                flags,
                graph.read_bytes()[:160],
                after[1].split("\n")[0] if after[0] is None else after[0]["notes"],
            )

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for graph, flags, numbers in reference_graphs(Path(graphs).resolve()) if graphs else []:
            compare(graph, flags, lambda summary, _, n=numbers: bool(n) and all(str(summary[k]) == n[k] for k in n))
        for seed in range(int(tables)):
            text, flags, edges = random_table(random.Random(seed))
            (folder / "table").write_bytes(text.encode())

            def is_right(summary, files, edges=edges):
                labels = csv.reader(files[0].decode().splitlines(), delimiter="\t")
                distinct = {frozenset(edge) for edge in edges if edge[0] != edge[1]}
                return partition(labels) == partition(edges) and summary["edges"] == len(distinct)

            compare(folder / "table", flags, is_right)
    print(*(f"{count:6}  {verdict}" for verdict, count in counts.most_common()), sep="\n")
    return int("DIFFERS" in counts)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
