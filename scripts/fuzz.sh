#!/bin/bash
# Fuzzes each reader under the sanitizers: fuzz.sh [SECONDS [TARGET...]]. Needs clang with its runtime.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-180}
targets=("${@:2}")
[ $# -gt 1 ] || targets=(expr scene ifs flame archive palette cwh npy csv)
build=build/fuzz
make -s -j"$(nproc)" fuzzers BUILD=$build CC=clang \
    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=float-divide-by-zero -fno-sanitize-recover=all' \
    CPPFLAGS=-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION > /dev/null

seed_archives() {
    local flame=tests/fixtures/fractorium.flame
    gzip -c $flame > "$1/gz"
    tar -czf "$1/tar" $flame tests/fixtures/pack.ifs
    python3 -m zipfile -c "$1/zip" $flame tests/fixtures/pack.ifs configs/fern.yaml
    sed 's/</\&lt;/g; s/"/\&quot;/g; s/$/<br>/' $flame > "$1/page"
    cp tests/fixtures/flame.png "$1"
}

for target in "${targets[@]}"; do
    corpus=$build/corpus/$target
    mkdir -p "$corpus"
    case $target in
    expr) echo 's = sqrt(z - 2*I)^-x; if(abs(s) < 1e3, atan2(x, pi), frac(x))' > "$corpus/seed" ;;
    csv) printf 'a;"b"\n1,5;"2"""\n' > "$corpus/seed" ;;
    archive) seed_archives "$corpus" ;;
    palette)
        printf '255 0 0 red\n0 128 255\n' > "$corpus/map"
        printf 'dusk {\ngradient:\n title="a" index=-3 color=255\n index=99 color=7\n}\n' > "$corpus/ugr"
        ;;
    scene) cp configs/*.yaml "$corpus" ;;
    npy) head -c 256 tests/fixtures/counts-1.npy | sed 's/(80, 96)/( 2,  8)/' > "$corpus/seed" ;;
    *) cp tests/fixtures/*."$target" "$corpus" ;;
    esac
    log=$build/$target.log
    $build/tests/fuzz/fuzz_"$target" "$corpus" -max_total_time="$seconds" -timeout=20 -max_len=8192 \
        -artifact_prefix="$build/$target-" 2> "$log" || { tail -n 40 "$log"; exit 1; }
    echo "$target: $(tail -n 1 "$log")"
done
