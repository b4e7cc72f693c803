#!/bin/bash
# Checks that every link in some Markdown pages leads to a file, and to a heading if it names one.
# usage: links.sh PAGE...
set -euo pipefail
status=0

anchors() {
    sed -n 's/^#\+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9\n-'
}

for page in "$@"; do
    while IFS='#' read -r file anchor; do
        path=$(dirname "$page")/${file:-$(basename "$page")}
        if [ ! -e "$path" ] || { [ -n "$anchor" ] && ! grep -qx -- "$anchor" <(anchors "$path"); }; then
            echo "$page: the link to $file${anchor:+#$anchor} leads nowhere" >&2
            status=1
        fi
    done < <(grep -oE '\]\([^)]+\)' "$page" | sed 's/^](//; s/)$//' | grep -v '^https:')
done
exit $status
