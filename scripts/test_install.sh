#!/usr/bin/env bash
# Installs the program from a packaged crate and from a git URL, and solves with each elsewhere.
# The argument is the Cargo profile.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The dependencies are the same as the checkout's, so their build is shared.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}

# What is tested is the packaging, so the crate itself need not be optimised.
install=(cargo install --quiet --locked --profile "$1" --config "profile.$1.package.mtsp.opt-level=0")

cargo package --quiet --no-verify --allow-dirty --manifest-path "$project/Cargo.toml"
cd "$work"
tar -xzf "$CARGO_TARGET_DIR"/package/mtsp-*.crate
"${install[@]}" --root "$work/crate" --path mtsp-*/
"${install[@]}" --root "$work/git" --git "file://$project" mtsp
rm -r mtsp-*/

printf 'x,y\n0,0\n3,0\n3,4\n-3,0\n-3,-4\n' >stops.csv
for root in crate git; do
    for method in auto maxsat; do
        "$root/bin/mtsp" solve stops.csv -m 2 --method "$method" --json >result.json
        grep -q '"status":"optimal","objective":"minmax","value":12,' result.json
    done
    "$root/bin/mtsp" solvers >solvers.txt
    grep -q '^naps ' solvers.txt
    echo "the install from the $root works"
done
