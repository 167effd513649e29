#!/bin/sh
# Checks scenes/ against its small references, and writes out/golden/index.html.
# The frames are early ones, since particles must be simulated up to them.
# Flags go to "tweenray golden": --update --prune renews the references.
set -eu
cd "$(dirname "$0")/../.."
exec "${TWEENRAY:-build/tweenray}" golden scenes --references tests/golden/references --report out/golden \
    --set golden.width=64 --set golden.samples=4 --set 'golden.frames=[6,24]' "$@"
