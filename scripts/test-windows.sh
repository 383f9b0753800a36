#!/bin/bash
# Runs tests on the build for Windows, under Wine: test-windows.sh ZIP BUILD [PYTEST ARGUMENTS].
# `make test-windows` runs this. BUILD has the program for Linux, which some tests compare it with.
set -euo pipefail
cd "$(dirname "$0")/.."
zip=$1 build=$(realpath "$2")
shift 2
python=${PYTHON:-/usr/bin/python3}
stage=$build/windows/tested

rm -rf "$stage"
"$python" -m zipfile -e "$zip" "$stage/Program Files"

# The tests take this for the program. Wine's OpenCL is this machine's, and reads Linux's environment.
cat > "$stage/chaoswalk" << 'END'
#!/bin/sh
export LC_ALL=C.UTF-8 POCL_WORK_GROUP_SPECIALIZATION=0
exec wine "$(dirname "$0")/Program Files"/*/chaoswalk.exe "$@"
END
chmod +x "$stage/chaoswalk"

# Wine is silent, unless it cannot load the program.
export WINEPREFIX=$build/windows/wine WINEDEBUG=-all,err+virtual,err+module WINEDLLOVERRIDES=mscoree,mshtml= LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"
wineserver --persistent
trap 'wineserver --kill' EXIT
wineboot > /dev/null 2>&1

CHAOSWALK_TEST_CACHE=${CHAOSWALK_TEST_CACHE:-$build/test-cache} CHAOSWALK_BUILD=$stage CHAOSWALK_ON_LINUX=$build/chaoswalk \
    "$python" -m pytest -q -p no:cacheprovider "$@"
