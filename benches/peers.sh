#!/bin/sh
# Installs the peers (LAMMPS and XPPAUT from Debian; Numba, ssm-simulators, rebop, libRoadRunner, SALib and Mesa from PyPI), then prints each ratio beside its target.
set -eu
cd "$(dirname "$0")/.."
if ! command -v lmp >/dev/null || ! command -v xppaut >/dev/null || [ ! -x /usr/bin/time ]; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root apt-get install -y -qq lammps xppaut time libfontconfig-dev
fi
python3 -m venv target/peers
target/peers/bin/pip install --quiet numba ssm-simulators rebop mesa networkx libroadrunner antimony SALib
target/peers/bin/python benches/peers.py
target/peers/bin/python benches/small.py target/release/insectarium --million
target/peers/bin/python benches/stiff.py target/release/insectarium
target/peers/bin/python benches/sensitivity.py target/release/insectarium
target/peers/bin/python benches/tracks.py target/release/insectarium speed
exec target/peers/bin/python benches/flock.py target/release/insectarium
