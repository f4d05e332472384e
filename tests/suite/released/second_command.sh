#!/usr/bin/env bash
# A script written against what the command's second release added, which every later release must run alike.
# It passes against that release too. It runs in an empty directory, with `sscc` on the path and the folder of the
# fixtures as its argument.
set -euo pipefail
fixtures="$1"

# Fails unless standard input is the lines that are given.
is() {
    diff <(printf '%b\n' "$@") - || { echo "line ${BASH_LINENO[0]} differs" >&2 && exit 1; }
}

exits() {
    local expected="$1" code=0
    shift
    "$@" || code=$?
    ((code == expected)) || { echo "line ${BASH_LINENO[0]} exits $code" >&2 && exit 1; }
}

# Fails unless standard input, which is JSON, has each of these pieces.
has() {
    local json piece
    json="$(tr -d ' \n')"
    for piece; do
        [[ $json == *"$piece"* ]] || { echo "line ${BASH_LINENO[0]}: no $piece in $json" >&2 && exit 1; }
    done
}

printf 'id_l,id_r,score\n1,2,0.9\n3,2,0.95\n4,5,1\n5,6,0.2\n' >pairs.csv
printf 'name,id\nkettle,1\nlamp,7\n' >records.csv
reading=(--where 'score>=0.9' --vertices records.csv --vertex-column id --vertex-header true --strict)
labels=('1\t1' '2\t1' '3\t1' '4\t4' '5\t4' '6\t6' '7\t7')

for mode in --threads=2 --stream; do
    sscc run pairs.csv "${reading[@]}" "$mode" -o - --certificate pairs.cert | is "${labels[@]}"
    sscc verify pairs.csv pairs.cert "${reading[@]}" "$mode" --min-size 3 -o - | is '1\t1' '2\t1' '3\t1'
    sscc run pairs.csv "${reading[@]}" "$mode" --containing 5 --sizes - | is '4\t2'
    sscc run pairs.csv "${reading[@]}" "$mode" --largest - | is '1\t2' '2\t3'
    sscc path pairs.csv 3 1 "$mode" | is 3 2 1
    exits 1 sscc path pairs.csv 3 4 "$mode"
    exits 2 sscc path pairs.csv 3 99 "$mode"
done
sscc path pairs.csv 3 1 --json | has '"path":["3","2","1"]' '"format":"edges"' '"rows":4' '"notes":[]'
sscc run pairs.csv "${reading[@]}" --json |
    has '"vertices":7' '"components":4' '"singletons":2' '"largest":[3,2,1,1]' '"header":true' '"ends":["id_l","id_r"]'

# Parquet, as that release wrote it and as this one does.
sscc run pairs.csv "${reading[@]}" -o labels.parquet --sizes sizes.parquet
for folder in "$fixtures/second-" ./; do
    sscc audit pairs.csv "${folder}labels.parquet" "${reading[@]}" --json | has '"right":true'
    sscc run "${folder}labels.parquet" --columns vertex,component -o - | is "${labels[@]}"
    sscc run "${folder}sizes.parquet" --columns component,size --bipartite --where 'size>2' --min-size 2 -o - |
        is 'source|1\tsource|1' 'target|3\tsource|1'
done

printf 'x;1\nx;2\ny;3\ny;4\ny;5\nz;6\n' >theirs.txt
exits 1 sscc audit pairs.csv theirs.txt "${reading[@]}" --id-column 2 --label-column 1 --label-header false \
    --label-separator ';' --json >audit.json
has '"right":false' '"false_merges":{"count":1' '"false_splits":{"count":1' '"missing":{"count":1' <audit.json

# Other tables, parts and archives.
mkdir parts
printf '{"a":"x","n":1,"b":"y","m":1}\n' >parts/0.jsonl
printf '{"a":"y","n":1,"b":"x","m":2}\n' | gzip >parts/1.jsonl.gz
sscc run parts --source a,n --target b,m -o - | is 'x|1\tx|1' 'x|2\tx|1' 'y|1\tx|1'
printf '!note\n1;1\n' >a.txt
printf '8 9\n' >b.txt
printf '5\n' >more.txt
tar -cf both.tar a.txt b.txt
sscc run both.tar --member a.txt --separator ';' --comments '!' --no-header --bipartite --target-vertices more.txt -o - |
    is 'source|1\tsource|1' 'target|1\tsource|1' 'target|5\ttarget|5'
printf '1 2 3\n4\n' | sscc run - --format adjlist -o - | is '1\t1' '2\t1' '3\t1' '4\t4'
printf 'a pp b c\n' | sscc run - --format sif -o - | is 'a\ta' 'b\ta' 'c\ta'
printf '*Vertices 3\n*Edges\n2 3\n' | sscc run - --format pajek -o - | is '1\t1' '2\t2' '3\t2'
printf 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]\n' | sscc run - --format gml -o - | is '1\t1' '2\t1'
echo '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>' |
    sscc run - --format graphml -o - | is 'a\ta' 'b\ta'
