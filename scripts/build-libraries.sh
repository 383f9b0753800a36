#!/bin/bash
# Builds the libraries that a download carries, as static ones, and prints the folder that has them:
# build-libraries.sh windows|linux. Their licences go in its folder licences. None is under the GPL.
#
# The sources are those of this machine's Debian or Ubuntu, which apt fetches and verifies. All is
# kept in CHAOSWALK_LIBRARIES, by default ~/.cache/chaoswalk-libraries. A library is built again
# only when its recipe below changes, so delete that folder to take up newer sources.
set -euo pipefail
system=${1:?usage: build-libraries.sh windows|linux}
cache=${CHAOSWALK_LIBRARIES:-${XDG_CACHE_HOME:-$HOME/.cache}/chaoswalk-libraries}
prefix=$cache/$system
cores=$(getconf _NPROCESSORS_ONLN)
unset MAKEFLAGS MFLAGS CPPFLAGS LDFLAGS
export CC=cc AR=ar CFLAGS='-O2 -fPIC'
cmake_options=(-DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_FIND_ROOT_PATH="$prefix"
    -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE,PACKAGE}"=ONLY" -DCMAKE_PREFIX_PATH=/ -DBUILD_SHARED_LIBS=OFF)
if [ "$system" = windows ]; then
    CC=${WINDOWS_CC:-x86_64-w64-mingw32-gcc-posix} AR=${WINDOWS_AR:-x86_64-w64-mingw32-ar}
    cmake_options+=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64)
else
    cmake_options+=(-DCMath_LIBRARY="$(cc -print-file-name=libm.so)") # libtiff would look only among ours
    cmake_options+=(-DHAVE_ARC4RANDOM{,_BUF}"=0") # they would need glibc 2.36
fi

# Fetching

# Runs a command of apt's with lists of its own, so that the machine's settings stay as they are.
apt_for_sources() {
    "$1" -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$cache/apt/sources" \
        -o Dir::State::Lists="$cache/apt/lists" -o Dir::Cache="$cache/apt" "${@:2}"
}

list_sources() {
    mkdir -p "$cache/apt/sources" "$cache/apt/lists/partial"
    # shellcheck disable=SC2016 # the variables are apt's
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' |
        grep -E '/(debian|ubuntu)[a-z-]*/ [a-z-]+ (main|universe)$' | LC_ALL=C sort -ru > "$cache/apt/sources/all.list"
    apt_for_sources apt-get -qq update
}

# Unpacks the newest version of a source package that the mirror has.
fetch() {
    local folder=$cache/sources/$1 version
    [ ! -e "$folder" ] || return 0
    [ "${listed:-}" ] || list_sources
    listed=yes
    for version in $(apt_for_sources apt-cache showsrc --only-source "$1" | sed -n 's/^Version: //p' | sort -ruV); do
        rm -rf "$prefix/download" && mkdir -p "$prefix/download" "$cache/sources"
        if (cd "$prefix/download" && apt_for_sources apt-get -qq source --only-source "$1=$version" > log 2>&1); then
            mv "$prefix"/download/*/ "$folder"
            return
        fi
        echo "The source of $1 $version could not be fetched."
    done
    return 1
}

# The recipes. Each runs in a copy of its source.

with_cmake() {
    cmake -B built "${cmake_options[@]}" "$@"
    cmake --build built --parallel "$cores" --target install
}

# For libraries that need no configuring: NAME HEADER SOURCE...
from_sources() {
    printf '%s\n' "${@:3}" | xargs -P "$cores" -I {} sh -c "$CC $CFLAGS -I. -Iinclude -c {} -o {}.o"
    find . -name '*.c.o' -exec "$AR" rcs "$prefix/lib/lib$1.a" {} +
    cp "$2" "$prefix/include"
}

build_zlib() {
    from_sources z zlib.h {adler32,compress,crc32,deflate,inffast,inflate,inftrees,trees,uncompr,zutil}.c
    cp zconf.h "$prefix/include"
}

build_libdeflate() {
    from_sources deflate libdeflate.h lib/*.c lib/*/*.c
}

build_lcms2() {
    from_sources lcms2 include/lcms2.h src/*.c
}

build_libisal() {
    local options=(units='igzip crc' CC="$CC -fPIC" AR="$AR" DEBUG= lib_name="$prefix/lib/libisal.a")
    [ "$system" != windows ] || options+=(arch=mingw host_cpu=x86_64 AS=nasm)
    make -j"$cores" -f Makefile.unx "${options[@]}" lib
    install -Dm644 -t "$prefix/include/isa-l" include/*.h
}

build_libyaml() {
    with_cmake -DBUILD_TESTING=OFF -DYAML_STATIC_LIB_NAME=yaml
}

build_libpng1.6() {
    with_cmake -DPNG_{SHARED,TESTS,EXECUTABLES,TOOLS}=OFF
}

# Debian's patches expect XML_DTD to have a value, which only Autotools give it.
build_expat() {
    sed -i 's/^#cmakedefine XML_DTD$/& 1/' expat/expat_config.h.cmake
    with_cmake -S expat -DEXPAT_{SHARED_LIBS,BUILD_TOOLS,BUILD_EXAMPLES,BUILD_TESTS,BUILD_DOCS}=OFF
}

# Microsoft's printf would write 1e-05 as 1e-005, and knows no %zu.
build_jansson() {
    [ "$system" != windows ] || sed -i 's/format(printf/format(gnu_printf/' src/jansson.h
    CFLAGS="$CFLAGS -D__USE_MINGW_ANSI_STDIO=1" with_cmake -DJANSSON_{BUILD_DOCS,EXAMPLES}=OFF -DJANSSON_WITHOUT_TESTS=ON
}

# JBIG-KIT is under the GPL. The other codecs that are left out are not used for pictures like ours.
build_tiff() {
    with_cmake -D{jbig,jpeg,old-jpeg,lerc,lzma,zstd,webp,libdeflate,cxx}=OFF \
        -Dtiff-{tools,tests,contrib,docs}=OFF -DCMAKE_CXX_COMPILER_WORKS=ON
}

# On Windows it would convert names to the code page of the locale, which cannot be made UTF-8 there.
# And it asks whether zlib uses WINAPI by running a program, which a cross build cannot do.
build_libarchive() {
    sed -i 's/locale = setlocale(LC_CTYPE, NULL);/return CP_UTF8;/' libarchive/archive_string.c
    [ "$system" = windows ] || sed -i 's/arc4random_buf(/own_&/' libarchive/archive_random.c # glibc has the name
    cmake -B built "${cmake_options[@]}" -DPOSIX_REGEX_LIB=NONE -DENABLE_{TAR,CPIO,CAT,UNZIP,TEST,WERROR}=OFF \
        -DENABLE_{OPENSSL,LIBB2,LZ4,LZMA,ZSTD,BZip2,LIBXML2,EXPAT,PCREPOSIX,CNG,ACL,XATTR}=OFF \
        -DZLIB_WINAPI_EXITCODE{,__TRYRUN_OUTPUT}=1 -DCMAKE_BUILD_TYPE=Release
    cmake --build built --parallel "$cores" --target archive_static
    cp built/libarchive/libarchive*.a "$prefix/lib/libarchive.a"
    cp libarchive/archive{,_entry}.h "$prefix/include"
}

# Only the mathematics that host/system/windows/math.c describes. The headers of musl's x32 have the
# sizes of Windows: a long of 32 bits, and a long double of 80.
build_musl() {
    local name compile=("$CC" -O2 -std=c99 -ffreestanding -nostdinc -w -D_XOPEN_SOURCE=700 -c
        -Da_cas_p=unused -I{arch/x32,arch/generic,src/include,src/internal,obj/include,include})
    make ARCH=x32 obj/include/bits/alltypes.h
    "${compile[@]}" src/math/{{exp,log,log2,pow}_data,exp2,log1p,sinh,expm1,__expo2,scalbn}.c \
        src/math/{{,__}{sinl,cosl},__rem_pio2{l,_large},atan2l,atanl,__invtrigl}.c \
        src/math/__math_{xflow,uflow,oflow,divzero,invalid}.c
    for name in exp log log2 pow fma; do
        "${compile[@]}" "-D$name=plain_$name" -o "plain_$name.o" "src/math/$name.c"
        "${compile[@]}" "-D$name=fused_$name" -o "fused_$name.o" "src/math/$name.c" -mfma -ffp-contract=fast
    done
    rm -f "$prefix/lib/libmusl-math.a"
    "$AR" rcs "$prefix/lib/libmusl-math.a" ./*.o
}

# The compiler links parts of its runtime into every program, so we need its licences.
build_mingw-w64() {
    cat COPYING.MinGW-w64-runtime/*.txt mingw-w64-libraries/winpthreads/COPYING > licences
}

# PACKAGE LICENCE
provide() {
    local recipe stamp=$prefix/recipes/$1 work=$prefix/work
    recipe=$(declare -f "build_$1" && echo "$CC $CFLAGS")
    [ ! -e "$stamp" ] || [ "$(cat "$stamp")" != "$recipe" ] || return 0
    fetch "$1"
    echo "Building $1 for $system. Its log is $prefix/log."
    rm -rf "$work" && cp -a "$cache/sources/$1" "$work"
    (cd "$work"; "build_$1") > "$prefix/log" 2>&1
    cp "$work/$2" "$prefix/licences/$1.txt"
    rm -rf "$work"
    echo "$recipe" > "$stamp"
}

# OpenCL.dll comes with a driver. We need only its headers, and a library that loads it at the first call.
provide_opencl() {
    [ ! -e "$prefix/lib/libOpenCL-delayed.a" ] || return 0
    cp -R /usr/include/CL "$prefix/include"
    (echo 'LIBRARY OpenCL.dll' && echo EXPORTS && grep -o '^cl[A-Z][A-Za-z0-9]*' /usr/include/CL/cl.h | sort -u) > "$prefix/OpenCL.def"
    (cd "$prefix" && "${AR%ar}dlltool" --input-def OpenCL.def --output-delaylib lib/libOpenCL-delayed.a)
}

mkdir -p "$prefix"/{include,lib,licences,recipes}
{
    ! command -v flock > /dev/null || flock 9
    provide zlib LICENSE
    provide libdeflate COPYING
    provide lcms2 COPYING
    provide libisal LICENSE
    provide libyaml License
    provide libpng1.6 LICENSE
    provide expat COPYING
    provide jansson LICENSE
    provide tiff LICENSE.md
    provide libarchive COPYING
    if [ "$system" = windows ]; then
        provide_opencl
        provide musl COPYRIGHT
        provide mingw-w64 licences
    fi
} >&2 9> "$prefix/lock"
echo "$prefix"
