#!/bin/sh
# Packs the built program as BUILD/chaoswalk_VERSION_ARCH.deb: make-deb.sh BUILD VERSION. Needs dpkg-dev.
# The package names whoever makes it, from DEBFULLNAME and DEBEMAIL as Debian's tools do.
set -eu
build=$(realpath "$1")
version=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/chaoswalk
maintainer="${DEBFULLNAME:-The chaoswalk authors} <${DEBEMAIL:-no-address@chaoswalk.invalid}>"
documents=$tree/usr/share/doc/chaoswalk
umask 022

make -s install BUILD="$1" DESTDIR="$tree" PREFIX=/usr
strip --remove-section=.comment --remove-section=.note "$tree/usr/bin/chaoswalk"
gzip -9n "$tree/usr/share/man/man1/chaoswalk.1"
mv "$documents/LICENSE" "$documents/copyright"
gzip -9n > "$documents/changelog.gz" <<END
chaoswalk ($version) unstable; urgency=medium

  * Built from the source of chaoswalk $version.

 -- $maintainer  $(date -uR -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

mkdir "$tree/DEBIAN"
(cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum > DEBIAN/md5sums)
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "$tree/usr/bin/chaoswalk" | sed 's/^shlibs:Depends=//')
cat > "$tree/DEBIAN/control" <<END
Package: chaoswalk
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
Depends: $libraries, pocl-opencl-icd | opencl-icd
Suggests: flam3-palette, slurm-client
Section: graphics
Priority: optional
Description: exact, fast renderer of iterated function systems
 Plays the chaos game on any OpenCL device and writes 16-bit TIFFs of any size.
 The counts are the same on every device, however the work is split or resumed.
END
dpkg-deb --root-owner-group --build "$tree" "$build"
