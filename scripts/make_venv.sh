#!/bin/sh
# make_venv.sh FOLDER [PYTHON]: a virtual environment with Python 3.11 or later.
set -u
venv=$1
is_new_enough() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }

for bin in bin Scripts; do  # The second on Windows.
    is_new_enough "$venv/$bin/python" && [ -x "$venv/$bin/pip" ] && exit 0
done
if [ -e "$venv" ] && [ ! -f "$venv/pyvenv.cfg" ] && [ -n "$(ls -A "$venv")" ]; then
    echo "error: $venv is not a virtual environment; name another, as in make VENV=.venv2" >&2
    exit 1
fi
for python in ${2:-python3 python3.13 python3.12 python3.11 python3.14 python}; do
    is_new_enough "$python" || continue
    "$python" -m venv --clear "$venv" && exit 0
    rm -rf "$venv"  # Half made, as on Debian without python3-venv.
done
echo "error: lbandit needs Python 3.11 or later with venv, and found none (python3 is" \
    "$(python3 --version 2>&1)). Install one, or name yours: make PYTHON=/path/to/python3.12" >&2
exit 1
