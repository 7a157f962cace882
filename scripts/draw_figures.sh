#!/bin/sh
# The figures that the manual shows, from results/published/. docs/figures.md quotes the gallery's.
set -eu
P=results/published
lbandit plot $P/pool --x horizon --out $P/pool/regret.png
lbandit plot $P/noise --x noise --out $P/noise/regret.png --yscale linear
lbandit plot $P/capped --x switches --out $P/capped/regret.png --yscale linear
rm -f $P/quantiles/*.png
lbandit plot $P/inside --y 'of.*.scale.length' --band none --yscale log --out $P/inside/regret.png \
    --label of.0.scale.length='guess 0' --label of.1.scale.length='guess 15' \
    --label of.2.scale.length='guess 255' --label of.3.scale.length='guess 4095'

G=docs/gallery
lbandit run configs/switching.yaml --out results/gallery --force --quiet
lbandit plot results/gallery --out $G/first.png
lbandit plot results/gallery --style icml --band interval --math \
    --label 'ours=$\mathcal{A}_{\mathrm{path}}$' --out $G/icml.png
lbandit run configs/switching.yaml --out results/gallery-log --force --quiet \
    --set points_spacing=log --set hindsight=true --set adversary.losses.gap=0.023
lbandit plot results/gallery-log --y hindsight --band none --size 5x3.5 --out $G/hindsight.png
lbandit plot results/gallery-log --y action_norm --where learner=ours --band seeds \
    --xscale log --yscale log --size 5x3 --out $G/seeds.png
