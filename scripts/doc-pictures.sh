#!/bin/sh
# Makes the pictures in docs/pictures. Needs ImageMagick, and a python3 with chaoswalk and Matplotlib.
set -eu
cd "$(dirname "$0")/.."
program=$PWD/build/chaoswalk
pictures=$PWD/docs/pictures
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for scene in hoarfrost sunflower orchard rose-window nautilus silk coral dragon-tide pearls nordic-leaf; do
    "$program" render "$scene" --size 560x560 --quality 200 --quiet -o "$scene.png"
    convert "$scene.png" -strip -sampling-factor 1x1 -quality 86 "$pictures/$scene.jpg"
done
montage nordic-leaf.png hoarfrost.png sunflower.png orchard.png -tile 4x -geometry 400x400+0+0 -quality 86 "$pictures/title.jpg"
rm "$pictures/nordic-leaf.jpg"

# shellcheck disable=SC2016 # the backticks are Markdown's
sed -n '/^```python/,/^```$/{/^```/!p;}' "$pictures/../python.md" | MPLBACKEND=agg python3 - > /dev/null
convert moments.png -strip -colors 64 "$pictures/moments.png"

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
