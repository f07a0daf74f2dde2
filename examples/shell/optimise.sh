#!/bin/sh
# Ask and tell with curl and jq: sh optimise.sh [URL [BUDGET]]
# Start it in several terminals, and they share the work.
set -eu
url=${1:-http://127.0.0.1:8000}
budget=${2:-30}

# A request's body comes from standard input. An error's body says what to change, so it is shown.
post() {
    answer=$(curl -sS --fail-with-body -H "Authorization: Bearer ${MANYFRONT_TOKEN:-none}" \
        --data-binary @- "$url$1") || { printf '%s\n' "$answer" >&2; return 1; }
    printf '%s\n' "$answer"
}

# Put your simulator here. This one gives a drum's sheet metal and volume from its radius and height.
simulate() {
    jq -n --argjson r "$1" --argjson h "$2" \
        '(1 | atan * 4) as $pi | {area: (2 * $pi * $r * ($r + $h)), volume: ($pi * $r * $r * $h)}'
}

post /studies >/dev/null <<STUDY
{"name": "drum", "algorithm": "dcdrea-plus", "budget": $budget, "lease_seconds": 3600,
 "variables": [{"name": "radius", "lower": 2, "upper": 6}, {"name": "height", "lower": 5, "upper": 20}],
 "objectives": [{"name": "area"}, {"name": "volume", "goal": "maximize"}]}
STUDY

field() { printf '%s' "$asked" | jq -r "$1"; }

while :; do
    asked=$(echo '{"count": 1}' | post /studies/drum/ask)
    case $(field .status) in
        done) break ;;
        wait) sleep "$(field .retry_after)"; continue ;;
    esac
    if values=$(simulate "$(field '.trials[0].variables.radius')" "$(field '.trials[0].variables.height')"); then
        result="\"objectives\": $values"
    else
        result="\"failed\": \"exit status $?\""
    fi
    printf '{"results": [{"id": %s, %s}]}' "$(field '.trials[0].id')" "$result" | post /studies/drum/tell >/dev/null
done

curl -sS --fail-with-body -H "Authorization: Bearer ${MANYFRONT_TOKEN:-none}" "$url/studies/drum/front.csv"
