#!/bin/sh
# Follows docs/tutorial.md in the current folder, with so few dots an inch that its poster is small.
# Usage: tutorial.sh PROGRAM
set -eu
program=$1
page=$(dirname "$0")/../docs/tutorial.md

chaoswalk() {
    case $1 in
    convert) "$program" "$@" --dpi 15 ;;
    *) "$program" "$@" ;;
    esac
}

# A block of YAML has its file's name in its first line.
awk '/^```/ { file = "" } last == "```yaml" { file = $2 } file { print > file } { last = $0 }' "$page"
eval "$(awk '/^```/ { is_command = $0 == "```sh"; next } is_command' "$page")"
