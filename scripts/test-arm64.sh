#!/bin/bash
# Runs tests on an emulated ARM64, with Debian's PoCL for it: test-arm64.sh [PYTEST-ARGUMENT...].
# The pinned counts were made on x86-64, so the default tests hold one processor against the other.
# It needs Debian with qemu-user-static and gcc-aarch64-linux-gnu. The ARM64 packages are unpacked
# under build/arm64, and nothing is installed. Each kernel compiles many times slower than natively.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build/arm64
root=$work/root
triplet=aarch64-linux-gnu
packages=(pocl-opencl-icd ocl-icd-opencl-dev libc6-dev libtiff-dev libdeflate-dev libyaml-dev libpng-dev
    libisal-dev liblcms2-dev libexpat1-dev libarchive-dev libjansson-dev libcmocka-dev)

# apt resolves the packages for another machine, which has nothing installed and its own lists.
unpack_packages() {
    local package link
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State="$work/apt" -o Dir::State::status="$work/apt/status" -o Dir::Cache="$work/apt")
    mkdir -p "$work"/apt/{lists,archives}/partial "$root"
    touch "$work/apt/status"
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends "${packages[@]}"
    for package in "$work"/apt/archives/*.deb; do
        dpkg-deb --extract "$package" "$root"
    done
    find "$root" -type l -lname '/*' | while read -r link; do
        ln -sfnr "$root$(readlink "$link")" "$link"
    done
    touch "$work/unpacked"
}

build() {
    PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$root/usr/lib/$triplet/pkgconfig:$root/usr/share/pkgconfig \
        make -s -j"$(nproc)" BUILD="$work/build" CC="$triplet-gcc --sysroot=$root" CFLAGS='-O2 -Werror' \
        LDFLAGS="-Wl,-rpath-link,$root/lib/$triplet:$root/usr/lib/$triplet" "$work/build/$1"
}

# The tests start a script that has the program's name. PoCL must be loaded by its real path, since
# it looks for its files from there in ways that qemu's -L does not redirect.
wrap_in_emulator() {
    mkdir -p "$(dirname "$work/emulated/$1")"
    printf '#!/bin/bash\nexec qemu-aarch64-static -cpu cortex-a72 -L %q -E LD_LIBRARY_PATH=%q %q "$@"\n' \
        "$root" "$root/usr/lib/$triplet" "$work/build/$1" > "$work/emulated/$1"
    chmod +x "$work/emulated/$1"
}

# PoCL links each kernel by running ld, which must be the one for ARM64.
provide_linker() {
    mkdir -p "$work/tools"
    printf '#!/bin/bash\nexec %s-ld --sysroot=%q -L%q -L%q "$@"\n' "$triplet" "$root" \
        "$root/usr/lib/$triplet" "$(dirname "$("$triplet-gcc" -print-libgcc-file-name)")" > "$work/tools/ld"
    chmod +x "$work/tools/ld"
    export COMPILER_PATH=$work/tools
}

[ -e "$work/unpacked" ] || unpack_packages
for program in chaoswalk tests/unit/test_{math,kernels}; do
    build "$program"
    wrap_in_emulator "$program"
done
provide_linker
export OCL_ICD_VENDORS=$root/etc/OpenCL/vendors/pocl.icd
export CHAOSWALK_BUILD=$work/emulated CHAOSWALK_TEST_CACHE=$work/cache
XDG_CACHE_HOME=$work/cache "$work/emulated/chaoswalk" devices
[ $# -gt 0 ] || set -- tests/test_golden.py tests/test_exactness.py
"${PYTHON:-/usr/bin/python3}" -m pytest -p no:cacheprovider "$@"
