#!/bin/sh
# Installs what is missing, and builds. `setup.sh test` then runs the tests; `setup.sh ci` only
# installs, and adds the linters and everything that an optional test needs. `setup.sh windows` and
# `setup.sh wheel` only install what those targets of the Makefile need, and the targets run them.
set -eu
cd "$(dirname "$0")/.."
goal=${1:-build}

packages="gcc libc6-dev make pkg-config ocl-icd-opencl-dev libtiff-dev libdeflate-dev libyaml-dev
    libpng-dev liblcms2-dev libexpat1-dev libarchive-dev libjansson-dev libisal-dev"
for_tests="pocl-opencl-icd libcmocka-dev librandom123-dev python3-pytest python3-pytest-xdist
    python3-numpy python3-scipy python3-yaml python3-pil python3-tifffile python3-jsonschema
    libgs-common g++ locales python3-pip python3-venv python3-hatchling python3-matplotlib"
for_ci="clang-format clang-tidy shellcheck flake8 mypy libtiff-tools flam3-utils flam3-palette
    mesa-opencl-icd slurmctld slurmd slurm-client munge dpkg-dev lintian"
for_wheel="cmake nasm g++ dpkg-dev python3-venv"
for_windows="cmake nasm g++ dpkg-dev python3-venv gcc-mingw-w64-x86-64-posix"
[ "$(uname -m)" != x86_64 ] || for_ci="$for_ci $for_windows wine wine64"
# Debian 12 has these, and Debian 13 has not. CI leaves out what needs them.
for_ci_if_offered="clang-15 libclc-15 oclgrind"
[ "$(uname -m)" != x86_64 ] || for_ci_if_offered="$for_ci_if_offered libigc1 libigdfcl1 libigdgmm12"

# Mesa registers itself even where it has no GPU to offer.
has_opencl_driver() {
    for driver in /etc/OpenCL/vendors/*.icd; do
        case $driver in
        */mesa.icd | */rusticl.icd) ;;
        *) [ -e "$driver" ] && return ;;
        esac
    done
    return 1
}

is_installed() {
    for name; do
        dpkg-query -W -f '${Status}\n' "$name" 2> /dev/null | grep -q 'ok installed' || return
    done
}

is_offered() {
    LC_ALL=C apt-cache policy "$1" | grep -q 'Candidate: [0-9]'
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
    missing=
    for package; do
        is_installed "$package" || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    echo "Installing$missing"
    as_root apt-get update -qq
    # shellcheck disable=SC2086 # a word for each package
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing > /dev/null
}

install_if_offered() {
    is_installed "$@" && return
    offered=
    as_root apt-get update -qq
    for package; do
        if is_offered "$package"; then offered="$offered $package"; else echo "This system has no $package."; fi
    done
    # shellcheck disable=SC2086
    install_missing $offered
}

case $goal in
build) has_opencl_driver || packages="$packages pocl-opencl-icd" ;;
test) packages="$packages $for_tests" ;;
ci) packages="$packages $for_tests $for_ci" ;;
windows) packages="$packages $for_windows" ;;
wheel) packages="$packages $for_wheel" ;;
*) echo "usage: setup.sh [build|test|ci|windows|wheel]" >&2 && exit 2 ;;
esac

if command -v apt-get > /dev/null; then
    # shellcheck disable=SC2086
    install_missing $packages
    # shellcheck disable=SC2086
    [ "$goal" != ci ] || install_if_offered $for_ci_if_offered
else
    echo "There is no apt here. Install your system's equivalents of these packages:" >&2
    echo "    $packages" >&2
fi

[ "$goal" = build ] || [ "$goal" = test ] || exit 0
make -j"$(getconf _NPROCESSORS_ONLN)"
[ "$goal" != test ] || make -j"$(getconf _NPROCESSORS_ONLN)" test
