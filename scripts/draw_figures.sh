#!/bin/sh
# The figures that the manual shows: those of results/published/, and those of the recipes.
set -eu
P=results/published
lbandit plot $P/pool --x horizon --out $P/pool/regret.png
lbandit plot $P/noise --x noise --out $P/noise/regret.png --yscale linear
lbandit plot $P/capped --x switches --out $P/capped/regret.png --yscale linear
rm -f $P/quantiles/*.png
lbandit plot $P/inside --y 'of.*.scale.length' --band none --yscale log --out $P/inside/regret.png \
    --label of.0.scale.length='guess 0' --label of.1.scale.length='guess 15' \
    --label of.2.scale.length='guess 255' --label of.3.scale.length='guess 4095'

for name in claim headline growth_horizon; do lbandit plot $P/$name; done
lbandit plot $P/scores

root=$PWD
cd "$(mktemp -d)"
python "$root/scripts/run_recipes.py" > /dev/null
lbandit run "$root/configs/switching.yaml" --quiet
lbandit plot results/switching --y regret --size 6.6x3.8 --out first.png
cp ./*.png "$root/docs/gallery"
