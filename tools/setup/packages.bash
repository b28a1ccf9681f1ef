# shellcheck shell=bash
# Installs the Debian packages that are missing.

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "${0##*/}: this is not Debian, so install the likes of these yourself: $*" >&2
        return
    fi
    local missing=() package
    for package in "$@"; do
        if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
            missing+=("$package")
        fi
    done
    if [ ${#missing[@]} -gt 0 ]; then
        echo "${0##*/}: installing ${missing[*]}"
        # One unreachable source fails the update, though the others may have all that we need.
        as_root apt-get update -qq || echo "${0##*/}: going on with the package lists at hand" >&2
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"
    fi
}
