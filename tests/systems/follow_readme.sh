#!/bin/bash
# Runs the README's commands, then installs the Debian package and runs that. It changes the
# system, so test_on_debian.sh calls it in one that is thrown away.
set -euo pipefail
cd "$(dirname "$0")/../.."

fail() {
    echo "follow_readme.sh: $1" >&2
    cat /tmp/server.log >&2
    exit 1
}

# Starts a server in a process group of its own, and waits until it says that it listens.
start() {
    setsid "$@" >/tmp/server.log 2>&1 &
    server=$!
    until grep -q 'listening on' /tmp/server.log; do
        kill -0 "$server" 2>/dev/null || fail "'$*' ended"
        sleep 0.2
    done
}

stop() {
    kill -TERM -- "-$server"
    wait "$server" || true
    for _ in $(seq 100); do
        ! grep -q ' stopped$' /tmp/server.log || return 0
        sleep 0.2
    done
    fail "the server did not stop cleanly"
}

try_curl_lines() {
    local lines replies
    # shellcheck disable=SC2016 # the backticks are Markdown's
    lines=$(sed -n '/^curl /,/^```/{/^```/q;p}' README.md)
    replies=$(bash -ec "curl() { command curl --silent --show-error --fail \"\$@\"; }; $lines") ||
        fail "a curl line failed"
    grep -q '^<!DOCTYPE html>' <<<"$replies" || fail "no page was rendered"
    grep -q '{"subject":' <<<"$replies" || fail "no e-mail was rendered"
}

start make run
try_curl_lines
stop

make test

make -s deb
apt-get install -qq -y ./build/platen_*.deb >/dev/null
start /usr/bin/platen serve --config /etc/platen/settings.json
try_curl_lines
# Debian 13 has the old names of zones in a package that is not installed.
curl --silent --show-error --fail --output /dev/null http://127.0.0.1:8080/v1/render \
    -d "{\"template\": \"receipt.html\", \"timezone\": \"Asia/Calcutta\",
         \"context\": $(cat templates/receipt.sample.json)}" || fail "an old zone name is unknown"
stop
