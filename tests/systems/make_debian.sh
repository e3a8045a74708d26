#!/bin/sh
# Makes a minimal Debian system from this machine's apt sources. Needs root.
#
#     make_debian.sh RELEASE TARGET [MMDEBSTRAP_OPTION...]
#
# RELEASE is a code name such as trixie. TARGET is a new directory or a .tar file.
set -eu
release=$1
target=$2
shift 2

# shellcheck source=/dev/null
. /etc/os-release
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# On another system than Debian, mmdebstrap's own default mirror serves.
set -- --variant=apt "$@" "$release" "$target"
for file in /etc/apt/sources.list /etc/apt/sources.list.d/debian.sources; do
    if [ "$ID" = debian ] && grep -qs "^[^#]*$VERSION_CODENAME" "$file"; then
        sed "s/$VERSION_CODENAME/$release/g" "$file" >"$scratch/${file##*/}"
        set -- "$@" "$scratch/${file##*/}"
    fi
done
mmdebstrap --quiet "$@" </dev/null
