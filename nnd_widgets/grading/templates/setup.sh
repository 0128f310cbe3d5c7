#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image in which each submission is marked.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
home=$(dirname "$source")

python=python3
is_recent='import sys; sys.exit(sys.version_info < (3, 11, 0, "final"))'
if ! python3 -c "import ensurepip; $is_recent" 2>/dev/null; then
  export DEBIAN_FRONTEND=noninteractive
  apt-get update -qq
  if ! python3 -c "$is_recent" 2>/dev/null; then
    # Ubuntu 22.04 has Python 3.10, and of 3.11 only a release candidate.
    apt-get install -y -qq software-properties-common
    add-apt-repository -y ppa:deadsnakes/ppa
    python=python3.12
  fi
  apt-get install -y -qq "$python" "$python-venv"
fi

"$python" -m venv "$home/venv"
"$home/venv/bin/python" -m pip install --quiet -r "$source/requirements.txt"
packages=$("$home/venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp -r "$source/nnd_widgets" "$packages/"
"$home/venv/bin/python" -m compileall -q "$packages/nnd_widgets"
