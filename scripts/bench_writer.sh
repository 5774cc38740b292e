#!/usr/bin/env bash
# Measures how fast formulas are written, in how much memory, and how closely the time limit holds
# while a huge one is written or parsed. Arguments: the program, and the folder of instances.
set -euo pipefail
mtsp=$1
problem=("$2/tsplib/dantzig42.tsp" -m 2 --encoding acyclic)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for format in gwcnf wcnf; do
    clauses=$("$mtsp" encode "${problem[@]}" --format "$format" --stats | awk '/^(hard|soft)/ { n += $2 } END { print n }')
    /usr/bin/time -o "$work/time" -f '%e %M' "$mtsp" encode "${problem[@]}" -o "$work/formula.$format"
    awk -v format="$format" -v clauses="$clauses" \
        '{ printf "%s: %d clauses in %.2f s, %.1f million a second, %.0f MB\n", format, clauses, $1, clauses / $1 / 1e6, $2 / 1e3 }' "$work/time"
    rm "$work/formula.$format"
done
for limit in 1 5; do
    /usr/bin/time --quiet -f "time limit $limit s: ended after %e s" \
        "$mtsp" solve "${problem[@]}" --method maxsat --time-limit "$limit" >/dev/null || [ $? = 3 ]
done
