#!/bin/bash
# Fetches the other OpenCL drivers that tests/test_drivers.py runs on: fetch-drivers.sh FOLDER.
# PoCL comes from conda-forge, which needs micromamba, and Intel's CPU runtime from PyPI.
# None is registered with the system. OCL_ICD_VENDORS=FOLDER/NAME/vendors selects one.
set -euo pipefail
folder=$(realpath -m "${1:?usage: fetch-drivers.sh FOLDER}")

# register PREFIX LIBRARY...: the last step of a fetch, so its folder shows that the driver is whole.
register() {
    local library
    mkdir -p "$1/vendors.new"
    for library in "${@:2}"; do
        echo "$1/lib/$library" > "$1/vendors.new/${library%%.*}.icd"
    done
    mv "$1/vendors.new" "$1/vendors"
}

fetch_pocl() {
    local version=$1 prefix=$2
    if ! command -v micromamba > /dev/null; then
        echo "PoCL $version comes from conda-forge, and that needs micromamba, which is not on the PATH." >&2
        echo "Install it as the mamba project's manual says, and try again." >&2
        exit 1
    fi
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "pocl-cpu=$version"
    register "$prefix" libpocl.so.2
}

# The wheels hold shared libraries and no Python, and put them in the prefix's lib. They leave out
# the FPGA emulator that oneAPI installs, which is the same library with another name and setting.
fetch_intel() {
    local version=$1 prefix=$2
    "${PYTHON:-/usr/bin/python3}" -m venv "$prefix"
    "$prefix/bin/pip" install --quiet --only-binary=:all: "intel-opencl-rt==$version" "intel-cmplr-lib-rt==$version"
    cp "$prefix/lib/libintelocl.so" "$prefix/lib/libintelocl_emu.so"
    sed 's/^CL_CONFIG_DEVICES = .*/CL_CONFIG_DEVICES = fpga-emu/' "$prefix/lib/cl.cfg" > "$prefix/lib/cl.fpga_emu.cfg"
    register "$prefix" libintelocl.so libintelocl_emu.so
}

fetch() {
    local maker=$1 version=$2 prefix=$folder/$1-$2
    [ ! -d "$prefix/vendors" ] || return 0
    echo "Fetching $maker $version into $prefix"
    rm -rf "$prefix"
    "fetch_$maker" "$version" "$prefix"
}

mkdir -p "$folder"
[ "$(uname -m)" != x86_64 ] || fetch intel 2024.2.1
fetch pocl 5.0
fetch pocl 6.0
fetch pocl 7.1
