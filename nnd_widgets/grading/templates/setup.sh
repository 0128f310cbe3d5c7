#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image in which each submission is marked.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
home=$(dirname "$source")

python=python3
if ! python3 -c 'import ensurepip, tomllib' 2>/dev/null; then
  export DEBIAN_FRONTEND=noninteractive
  apt-get update -qq
  # The kit needs Python 3.11, and Ubuntu 22.04's own is older.
  python3 -c 'import tomllib' 2>/dev/null || python=python3.11
  apt-get install -y -qq "$python" "$python-venv"
fi

"$python" -m venv "$home/venv"
"$home/venv/bin/python" -m pip install --quiet -r "$source/requirements.txt"
packages=$("$home/venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp -r "$source/nnd_widgets" "$packages/"
"$home/venv/bin/python" -m compileall -q "$packages/nnd_widgets"
