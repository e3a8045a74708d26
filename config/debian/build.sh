#!/bin/sh
# Turns a tree that `make install PREFIX=/usr` has filled into a Debian package.
#
#     build.sh TREE VERSION OUTPUT_DIRECTORY
set -eu
umask 022
tree=$(realpath "$1")
version=$2
here=$(dirname "$0")

strip "$tree/usr/bin/platen"
strip --strip-debug "$tree/usr/lib/libplaten.a"
gzip -9n "$tree/usr/share/man/man1/platen.1"
install -D -m 644 config/settings.json "$tree/etc/platen/settings.json"
install -D -m 644 config/platen.service "$tree/usr/lib/systemd/system/platen.service"

install -D -t "$tree/DEBIAN" "$here/postinst" "$here/prerm"

# dpkg-shlibdeps insists on running in a source package.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
install -D /dev/null "$scratch/debian/control"
libraries=$(cd "$scratch" && dpkg-shlibdeps -O "$tree/usr/bin/platen")

size=$(du -sk "$tree" | cut -f 1)
echo /etc/platen/settings.json >"$tree/DEBIAN/conffiles"
cat >"$tree/DEBIAN/control" <<END
Package: platen
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-platen maintainers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $size
Depends: ${libraries#shlibs:Depends=}, tzdata
Recommends: procps
Suggests: libicu-dev, libjansson-dev, libmd4c-dev, pkg-config
Section: web
Priority: optional
Description: HTTP service that renders templates and e-mails from JSON
 platen renders Jinja2, Handlebars, Mustache, Liquid and MJML templates into
 pages and finished e-mails. This package holds the daemon, a systemd unit,
 starter templates, and the static C library with its header.
END
dpkg-deb --root-owner-group -Zgzip --build "$tree" "$3"
