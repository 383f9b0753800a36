#!/bin/sh
# Makes the pictures in docs/pictures. Needs ImageMagick, and a python3 with chaoswalk and Matplotlib.
# bench/side_by_side.py makes equal-time.png, and `chaoswalk bench` makes bench.svg.
set -eu
cd "$(dirname "$0")/.."
program=$PWD/build/chaoswalk
pictures=$PWD/docs/pictures
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# gallery SIZE QUALITY SCENE...
gallery() {
    size=$1 quality=$2
    shift 2
    for scene; do
        "$program" render "$scene" --size "$size" --quality "$quality" --quiet -o "$scene.png"
        convert "$scene.png" -strip -sampling-factor 1x1 -quality 86 "$pictures/$scene.jpg"
    done
}

gallery 560x560 200 hoarfrost sunflower orchard rose-window nautilus silk coral dragon-tide pearls
gallery 560x560 800 peony maelstrom lanterns
gallery 396x560 800 medusa peacock
gallery 792x560 800 borealis
convert medusa.png peony.png peacock.png maelstrom.png +append -resize x480 -strip -sampling-factor 1x1 \
    -quality 84 "$pictures/title.jpg"

# row NAME 'COMMAND SCENE [OPTION...]'...
row() {
    name=$1 number=0
    shift
    for words; do
        number=$((number + 1))
        # shellcheck disable=SC2086 # the words of a command
        "$program" $words --size 180x180 --quiet -o "$name-$number.png"
    done
    montage "$name"-?.png -tile x1 -geometry +2+0 -depth 8 -strip "$pictures/$name.png"
}

row barnsley-vince 'render circle' 'render projective' 'render place-dependent' 'render julia' 'render tetrahedron'
row cabrelli 'render interval' 'render square-one-hole' 'render square-no-repeat' 'render recurrent'
row stenflo 'render fern' 'render nordic-leaf' 'render disc-chain' 'render heavy-hold' 'render average-contractive'
row lesniak 'orbit disc-de-bruijn-a --steps 1296' 'orbit disc-de-bruijn --steps 1296' 'render disc' \
    'render snowflake' 'render disc-uncountable'
row tsujii 'render koch' 'render graph --state A' 'render graph --state B' 'render graph'

mkdir tutorial
(
    cd tutorial
    sh "$pictures/../../scripts/tutorial.sh" "$program" >/dev/null
    cp ./*.png angles/frame-*.png "$pictures/tutorial"
)
