#!/usr/bin/env bash
# Runs every `sh` block of the README and the manual, in a copy of the examples. Blocks that need a
# cluster, the network or hours are marked `text` instead. The argument is the program.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
solvers=${MTSP_SOLVERS:-${XDG_DATA_HOME:-$HOME/.local/share}/mtsp/solvers}
PATH=$project/$(dirname "$1"):$solvers/bin:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for page in "$project/README.md" "$project"/docs/*.md; do
    folder=$work/$(basename "$page")
    mkdir "$folder"
    cp -R "$project/examples" "$folder"
    # `cargo run` is the same program, and needs the checkout.
    awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$page" |
        sed 's/^cargo run --release -- /mtsp /' >"$folder/commands.sh"
    if ! (cd "$folder" && bash -eux commands.sh >output.txt 2>&1); then
        tail -n 20 "$folder/output.txt" >&2
        exit 1
    fi
    echo "$(basename "$page"): $(grep -c '^mtsp' "$folder/commands.sh" || true) commands ran"
done
