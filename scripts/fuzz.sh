#!/usr/bin/env bash
# Fuzzes parsers with libFuzzer, one after the other. Arguments: the seconds for each, and the
# targets of src/fuzz.rs, by default all. An input that fails is left in fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=$1
shift

# The parsers are safe Rust and need no sanitizer, so the stable compiler will do.
cp Cargo.lock fuzz/
RUSTC_BOOTSTRAP=1 cargo fuzz build --dev --sanitizer none parsers
fuzzer=fuzz/target/$(rustc --print host-tuple)/debug/parsers
mkdir -p fuzz/artifacts
targets=("$@")
[ $# -gt 0 ] || mapfile -t targets < <("$fuzzer")
for target in "${targets[@]}"; do
    corpus=fuzz/corpus/$target
    mkdir -p "$corpus"
    log=fuzz/artifacts/$target.log
    if ! MTSP_TARGET=$target MTSP_CORPUS=$corpus "$fuzzer" "$corpus" -max_total_time="$seconds" \
        -max_len=4096 -timeout=30 -artifact_prefix="fuzz/artifacts/$target-" 2>"$log"; then
        tail -n 40 "$log" >&2
        exit 1
    fi
    echo "$target: $(tail -n 1 "$log")"
done
