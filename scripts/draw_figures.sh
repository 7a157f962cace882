#!/bin/sh
# The figures that the manual shows: those of results/published/, and those of the recipes.
set -eu
P=results/published
for name in adaptive leaking dense noise misjudged_noise capped quantiles length besson_5000 besson_20000 untold zimmert logistic; do
    rm -f $P/$name/*.png  # The manual gives these as tables.
done
lbandit plot $P/inside --y 'of.*.scale.length' --band none --yscale log --out $P/inside/regret.png \
    --label of.0.scale.length='guess 0' --label of.1.scale.length='guess 15' \
    --label of.2.scale.length='guess 255' --label of.3.scale.length='guess 4095'

for name in claim headline growth_horizon; do lbandit plot $P/$name; done
lbandit plot $P/scores
lbandit plot $P/abrupt

root=$PWD
cd "$(mktemp -d)"
python "$root/scripts/run_recipes.py" > /dev/null
lbandit run "$root/configs/switching.yaml" --quiet
cp results/switching/regret.png first.png
cp ./*.png "$root/docs/gallery"
