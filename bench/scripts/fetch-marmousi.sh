#!/bin/sh
# Downloads an archive, checks it, and unpacks its velocities as FOLDER/marmousi.npy.
# usage: fetch-marmousi.sh URL SHA256 FOLDER
set -eu
url=$1 expected=$2 folder=$3

fail() {
    echo "make data: $*" >&2
    exit 1
}

mkdir -p "$folder"
work=$(mktemp -d "$folder/download.XXXXXX")
trap 'rm -rf "$work"' EXIT
echo "Downloading $url"
curl --fail --silent --show-error --location --connect-timeout 20 --output "$work/archive" "$url" ||
    fail "the download failed; fetch the file elsewhere, and give MARMOUSI_URL=file:///its/path"
actual=$(sha256sum <"$work/archive" | cut -d' ' -f1)
[ "$actual" = "$expected" ] ||
    fail "the file's sha256 is $actual, not $expected; try again, or give another MARMOUSI_URL"
unzip -p "$work/archive" F.npy >"$work/marmousi.npy"
mv "$work/marmousi.npy" "$folder/marmousi.npy"
echo "Marmousi (Institut Français du Pétrole, 1988) is in $folder/marmousi.npy"
