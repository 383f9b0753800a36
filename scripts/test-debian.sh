#!/bin/bash
# Runs the README's two commands in a bare Debian 13: test-debian.sh [MIRROR]. It fails if either
# does, or if the compiler warns. It needs root and debootstrap. The default mirror is the one that
# this machine's apt uses, and PYTEST_OPTIONS is passed on.
# The system is kept, with what the commands have installed. Delete it to start bare again.
set -euo pipefail
cd "$(dirname "$0")/.."
root=${XDG_CACHE_HOME:-$HOME/.cache}/chaoswalk-testing/debian-13
checkout=/root/chaoswalk

die() {
    echo "test-debian.sh: $1" >&2
    exit 1
}

apt_mirror() {
    # shellcheck disable=SC2016 # apt expands it
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

bootstrap() {
    local mirror=${1:-$(apt_mirror)}
    command -v debootstrap > /dev/null || die "it needs debootstrap (apt install debootstrap)"
    [ -n "$mirror" ] || die "apt knows no mirror of Debian; run apt-get update, or name one as the argument"
    mkdir -p "$root"
    unshare --mount debootstrap --variant=minbase trixie "$root" "$mirror"
    touch "$root/bootstrapped"
}

# The files that git tracks, as they are now. Nothing built is kept, so every warning shows again.
copy_checkout() {
    rm -rf "${root:?}$checkout"
    mkdir "$root$checkout"
    git ls-files -z | tar --null --files-from=- --create | tar --extract --directory="$root$checkout"
}

# Runs a line of shell in the copy. The mounts are in a namespace, and end with it. Signals get
# their defaults, since a job in the background ignores SIGINT, which the tests send.
inside() {
    echo "== $1"
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare --mount --pid --fork --kill-child sh -ec '
        mount -t proc proc "$0/proc"
        mount --rbind /sys "$0/sys"
        mount --rbind /dev "$0/dev"
        exec chroot "$0" "$@"' "$root" \
        env -i --default-signal --chdir="$checkout" HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
        CHAOSWALK_TEST_CACHE=/root/test-cache ${PYTEST_OPTIONS+"PYTEST_OPTIONS=$PYTEST_OPTIONS"} sh -c "$1"
}

[ "$(id -u)" = 0 ] || die "it needs root"
mapfile -t commands < <(grep '^sh scripts/setup.sh' README.md)
[ ${#commands[@]} = 2 ] || die "README.md should have two commands that start with 'sh scripts/setup.sh'"

[ -e "$root/bootstrapped" ] || bootstrap "$@"
cp /etc/hosts /etc/resolv.conf "$root/etc/"
copy_checkout
for command in "${commands[@]}"; do
    inside "$command"
done 2>&1 | tee "$root/log"
[ -s "$root$checkout/leaf.tif" ] || die "the first command drew no picture"
! grep -E '^\S+:[0-9]+:([0-9]+:)? warning: ' "$root/log" || die "the build gave these warnings"
echo "Both commands work in Debian 13, which is kept in $root."
