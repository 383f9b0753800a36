#!/bin/sh
# Prints C source that holds the given files: embed.sh ARRAY_NAME FILE...
# A scene is known by its bare name, and any other file by its path.
set -eu
array=$1
shift
echo '#include "base/embedded.h"'
number=0
for file; do
    echo "static const unsigned char FILE_${number}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    number=$((number + 1))
done
echo "const struct embedded_file ${array}[] = {"
number=0
for file; do
    case $file in
    *.yaml) name=$(basename "$file" .yaml) ;;
    *) name=$file ;;
    esac
    echo "{\"$name\", (const char *)FILE_$number},"
    number=$((number + 1))
done
echo '{0, 0}};'
