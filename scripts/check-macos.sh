#!/bin/bash
# Compiles and links the program for macOS, on Linux: check-macos.sh [aarch64|x86_64].
# It needs Zig, which carries the headers and the symbols of Apple's C library: `pip install ziglang`,
# or name another command in ZIG. The other libraries are stood in for by this machine's headers and
# by empty functions, so the result cannot run.
set -euo pipefail
cd "$(dirname "$0")/.."
processor=${1:-aarch64}
build=build/macos-$processor
compiler="${ZIG:-python3 -m ziglang} cc -target $processor-macos"
read -ra libraries < <(make -s libraries)

# Copies the libraries' own headers, and none of the C library's, out of /usr/include.
borrow_headers() {
    local flags header name
    read -ra flags < <(make -s flags)
    make -s sources | xargs cc "${flags[@]}" -M | grep -o '/usr/include/[^ ]*' | sort -u | xargs dpkg -S |
        grep -vE '^(libc6|linux-libc|libcrypt)' | cut -d' ' -f2 | while read -r header; do
        name=$(sed -E 's,^/usr/include/([^/]*-linux-gnu/|libpng16/)?,,' <<< "$header")
        install -Dpm644 "$header" "$build/include/$name"
    done
    mkdir -p "$build/include/OpenCL"
    cp -p "$build/include/CL/cl.h" "$build/include/OpenCL/"
}

# An empty function for each that the libraries export. All other symbols must be found in macOS.
write_stand_ins() {
    local flag
    for flag in $(pkg-config --libs-only-l "${libraries[@]}"); do
        nm -D --defined-only "$(cc -print-file-name="lib${flag#-l}.so")"
    done | awk '$2 == "T" { sub(/@.*/, "", $3); print $3 } END { print "iconv\niconv_open\niconv_close" }' |
        sort -u | sed 's/.*/void &(void) {}/' > "$build/stand_ins.c"
}

borrow_headers
write_stand_ins
# Zig's Clang also warns of C++'s rule against mixing enum constants with floats, which C allows.
make -s -j"$(nproc)" SYSTEM=Darwin BUILD="$build" CC="$compiler" PKG_CONFIG=true \
    CPPFLAGS="-isystem $build/include" CFLAGS='-Werror -Wno-enum-float-conversion -fno-sanitize=undefined' \
    LDLIBS="$build/stand_ins.c"
echo "It compiles and links for $processor-macos."
