#!/usr/bin/env bash
# Fetches the instances from a mirror on loopback, which is made from the folder given.
set -euo pipefail
work=$(mktemp -d)
trap 'kill "${server:-}" 2>/dev/null || true; rm -rf "$work"' EXIT

cp -RL "$1" "$work/mirror"
chmod -R u+w "$work/mirror"
gzip "$work/mirror/tsplib/gr24.tsp"
echo damage >>"$work/mirror/tsplib/eil51.tsp"
python3 -u -m http.server 0 --bind 127.0.0.1 --directory "$work/mirror" >"$work/server.log" 2>&1 &
server=$!
for _ in $(seq 100); do
    port=$(sed -n 's/^Serving HTTP .* port \([0-9]*\) .*/\1/p' "$work/server.log")
    [ -z "$port" ] || break
    sleep 0.1
done
fetch() { no_proxy=127.0.0.1 python3 "$(dirname "$0")/fetch_instances.py" "$work/got" "http://127.0.0.1:$port"; }

if fetch 2>"$work/faults"; then
    echo "a damaged file was accepted" >&2
    exit 1
fi
[ "$(cat "$work/faults")" = "tsplib/eil51.tsp: wrong checksum" ]
[ ! -e "$work/got/tsplib/eil51.tsp" ]
cp "$1/tsplib/eil51.tsp" "$work/mirror/tsplib/"
fetch
cmp "$1/tsplib/gr24.tsp" "$work/got/tsplib/gr24.tsp"

# A missing file is reported, but fails nothing.
rm "$work"/{mirror,got}/tsplib/eil51.tsp
fetch 2>"$work/faults"
[ "$(cat "$work/faults")" = "tsplib/eil51.tsp: not found" ]

# Either of two listed copies is accepted, and a source that has nothing is a failure.
mkdir "$work/script"
cp "$(dirname "$0")/fetch_instances.py" "$work/script"
for copy in first second; do
    mkdir -p "$work/$copy/minmax"
    echo "$copy" >"$work/$copy/minmax/twice.txt"
    (cd "$work/$copy" && sha256sum minmax/twice.txt) >>"$work/script/instances.sha256"
done
for copy in first second; do
    python3 "$work/script/fetch_instances.py" "$work/from-$copy" "$work/$copy"
    [ "$(cat "$work/from-$copy/minmax/twice.txt")" = "$copy" ]
done
if python3 "$work/script/fetch_instances.py" "$work/none" "$work/nowhere" 2>/dev/null; then
    echo "an empty source passed" >&2
    exit 1
fi
