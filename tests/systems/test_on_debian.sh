#!/bin/bash
# Follows the README on a fresh Debian system, which has nothing but make and CA certificates.
# Needs root, and port 8080 of loopback.
#
#     test_on_debian.sh RELEASE
set -euo pipefail
release=$1
cd "$(dirname "$0")/../.."

tree=$(mktemp -d "${TMPDIR:-/var/tmp}/platen-$release.XXXXXX")
trap 'rm -rf --one-file-system "$tree"' EXIT
chmod 755 "$tree"
echo "Making a fresh Debian $release"
tests/systems/make_debian.sh "$release" "$tree" --include=make,ca-certificates

mkdir "$tree/platen"
tar -c --exclude=./build --exclude=./.git --exclude=node_modules . | tar -C "$tree/platen" -x

# No service may start when its package is installed.
printf '#!/bin/sh\nexit 101\n' >"$tree/usr/sbin/policy-rc.d"
chmod +x "$tree/usr/sbin/policy-rc.d"

# The tree reaches package registries the way this machine does.
cp /etc/hosts "$tree/etc/hosts"
variables=(PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "CI=${CI:-}")
for name in http_proxy https_proxy no_proxy; do
    [ -z "${!name:-}" ] || variables+=("$name=${!name}")
done
if command -v npm >/dev/null; then
    variables+=("npm_config_registry=$(npm config get registry)")
fi
if [ -f "${NODE_EXTRA_CA_CERTS:-}" ]; then
    cp "$NODE_EXTRA_CA_CERTS" "$tree/etc/ssl/extra.pem"
    variables+=(NODE_EXTRA_CA_CERTS=/etc/ssl/extra.pem)
fi

# The mounts and every process end with these namespaces. The tree is a mount of its own, so
# that tests can make further namespaces inside it.
# shellcheck disable=SC2016 # the inner shell expands its arguments
unshare --mount --pid --fork --kill-child sh -ec '
    mount --bind "$1" "$1"
    mount -t proc proc "$1/proc"
    mount --rbind /sys "$1/sys"
    mount --rbind /dev "$1/dev"
    exec chroot "$@"' sh "$tree" env -i "${variables[@]}" /platen/tests/systems/follow_readme.sh
echo "platen works on a fresh Debian $release"
