#!/bin/sh
# Packs the program, the library and its header as three BUILD/*.deb: make-deb.sh BUILD VERSION ABI.
# Needs dpkg-dev. The packages name whoever makes them, from DEBFULLNAME and DEBEMAIL as Debian's tools do.
set -eu
build=$1 version=$2 abi=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
maintainer="${DEBFULLNAME:-The chaoswalk authors} <${DEBEMAIL:-no-address@chaoswalk.invalid}>"
libdir=lib/$(dpkg-architecture -q DEB_HOST_MULTIARCH)
driver="pocl-opencl-icd | opencl-icd"
umask 022

# Each tree has the name of its package.
program=$work/debian/chaoswalk
library=$work/debian/libchaoswalk$abi
headers=$work/debian/libchaoswalk-dev

# move TREE PATH: takes a file or folder out of the program's tree.
move() {
    mkdir -p "$(dirname "$1/$2")"
    mv "$program/$2" "$1/$2"
}

# Strips a binary, and prints the packages that it needs.
prepare_binary() {
    strip --strip-unneeded --remove-section=.comment --remove-section=.note "$1"
    (cd "$work" && dpkg-shlibdeps -O "$1") | sed 's/^shlibs:Depends=//'
}

add_documents() {
    install -Dm644 LICENSE "$1/copyright"
    gzip -9n > "$1/changelog.gz" << END
chaoswalk ($version) unstable; urgency=medium

  * Built from the source of chaoswalk $version.

 -- $maintainer  $(date -uR -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END
}

# pack TREE SUMMARY FIELD...
pack() {
    tree=$1 summary=$2 name=$(basename "$1")
    shift 2
    add_documents "$tree/usr/share/doc/$name"
    mkdir -p "$tree/DEBIAN"
    (cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum > DEBIAN/md5sums)
    cat > "$tree/DEBIAN/control" << END
Package: $name
Source: chaoswalk
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
$(printf '%s\n' "$@")
Priority: optional
Description: exact, fast renderer of iterated function systems$summary
 Plays the chaos game on any OpenCL device and writes 16-bit TIFFs of any size.
 The counts are the same on every device, however the work is split or resumed.
END
    dpkg-deb --root-owner-group --build "$tree" "$build"
}

make -s install BUILD="$build" DESTDIR="$program" PREFIX=/usr LIBDIR="$libdir"
touch "$work/debian/control"
move "$library" "usr/$libdir/libchaoswalk.so.$abi"
move "$headers" usr/lib
move "$headers" usr/include

gzip -9n "$program/usr/share/man/man1/chaoswalk.1"
rm "$program/usr/share/doc/chaoswalk/LICENSE"
needs=$(prepare_binary "$program/usr/bin/chaoswalk")
pack "$program" "" "Section: graphics" "Depends: $needs, $driver" "Suggests: flam3-palette, slurm-client"

mkdir "$library/DEBIAN"
echo "libchaoswalk $abi libchaoswalk$abi (>= $version)" > "$library/DEBIAN/shlibs"
echo "activate-noawait ldconfig" > "$library/DEBIAN/triggers"
needs=$(prepare_binary "$library/usr/$libdir/libchaoswalk.so.$abi")
pack "$library" " (library)" "Section: libs" "Depends: $needs, $driver"

pack "$headers" " (header)" "Section: libdevel" "Depends: libchaoswalk$abi (= $version)"
