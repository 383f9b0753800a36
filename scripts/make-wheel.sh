#!/bin/bash
# Packs a program and a library that have been built as a wheel: make-wheel.sh linux|windows BUILT OUTPUT.
# `make wheel` and `make windows-wheel` run this. The tools come from PyPI, into an environment in BUILT.
set -euo pipefail
system=$1 built=$(realpath "$2") output=$3
tools=$built/tools

if [ ! -e "$tools/bin/auditwheel" ]; then
    "${PYTHON:-python3}" -m venv "$tools"
    "$tools/bin/pip" install --quiet hatchling auditwheel patchelf
fi

pack() {
    CHAOSWALK_BUILT=$built "$tools/bin/hatchling" build --target wheel --directory "$1"
}

if [ "$system" = windows ]; then
    pack "$output"
    exit
fi

# auditwheel adds OpenCL's loader, and names the wheel for the oldest glibc that it runs on. The loader
# must be the free one, and not a copy that came with a driver.
loader=$(dpkg -L ocl-icd-libopencl1 | grep '/libOpenCL.so.1$')
cp /usr/share/doc/ocl-icd-libopencl1/copyright "$built/licences/ocl-icd.txt"
rm -rf "$built/plain"
pack "$built/plain"
PATH=$tools/bin:$PATH LD_LIBRARY_PATH=$(dirname "$loader") auditwheel repair --wheel-dir "$output" "$built"/plain/*.whl
