#!/bin/sh
# Installs whichever Debian packages of the named groups are missing.
#
#     packages.sh GROUP...
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev pkg-config python3 tzdata \
        libmicrohttpd-dev libjansson-dev libuv1-dev libicu-dev libmd4c-dev ;;
    test) echo libcriterion-dev python3-pytest python3-pytest-xdist python3-jinja2 \
        python3-html5lib python3-tinycss2 python3-vobject \
        python3-babel python3-setuptools python3-jsonschema python3-yaml python3-selenium \
        chromium chromium-driver curl nginx-light prometheus git dpkg-dev locales \
        ruby ruby-liquid gettext rsync ;;
    run) echo curl ;;
    distros) echo mmdebstrap ;;
    musl) echo musl-tools ;;
    arm64) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user mmdebstrap ;;
    image) echo buildah mmdebstrap ;;
    node) command -v npm >/dev/null || echo nodejs npm ;;
    deb) echo dpkg-dev ;;
    fuzz) echo clang libclang-rt-dev ;;
    coverage) echo gcovr ;;
    growth) echo time ;;
    bench) echo wrk valgrind python3-jinja2 python3-uvicorn python3-starlette python3-httptools \
        python3-uvloop ;;
    lint) echo clang-format clang-tidy flake8 mypy shellcheck ;;
    *)
        echo "packages.sh: unknown group '$1'" >&2
        exit 2
        ;;
    esac
}

wanted=
for group; do
    wanted="$wanted $(packages_of "$group")"
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the next step fails, install your system's" >&2
    echo "equivalents of:$wanted" >&2
    exit 0
fi

missing=
for package in $wanted; do
    if ! dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed; then
        missing="$missing $package"
    fi
done
[ -n "$missing" ] || exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing missing packages:$missing"
as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing

# The tests want these two only for their programs, but Debian also starts them as services.
for package in $missing; do
    case $package in
    nginx-light | prometheus)
        if [ -d /run/systemd/system ]; then
            as_root systemctl disable --now "${package%-light}"
        fi
        ;;
    esac
done
