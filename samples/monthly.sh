#!/bin/sh
# Roster one calendar month, carrying on from the month before. For cron, on the 20th:
#
#   0 6 20 * *  cd /srv/rosters && ./monthly.sh
#
# Usage: monthly.sh [YYYY-MM]      (default: next month)
# Reads history.csv (keep it up to date), shifts.csv and rules.toml.
# Writes rosters/YYYY-MM.json, .csv and .html, and the steps on the way as
# rosters/YYYY-MM.forecast.json and .demand.json.
# It says nothing when all is well, so cron sends mail only when something needs a look.
# cron's PATH is short: set PATH in the crontab so that it finds rosterkit.
set -eu

# The month that is $2 months after the month $1.
add_months() {
    number=${1#*-}
    count=$((${1%-*} * 12 + ${number#0} - 1 + $2))
    printf '%04d-%02d' $((count / 12)) $((count % 12 + 1))
}

month=${1:-$(add_months "$(date +%Y-%m)" 1)}
previous=rosters/$(add_months "$month" -1).json
[ -f "$previous" ] || previous=none
out=rosters/$month
mkdir -p rosters

# A warning, as when the history is too old for this month, stops the run.
if ! said=$(rosterkit forecast history.csv --month "$month" --holidays US \
    -o "$out.forecast.json" 2>&1) || echo "$said" | grep -q "Warning:"; then
    printf '%s\nmonthly.sh: no roster for %s: check history.csv.\n' "$said" "$month" >&2
    exit 1
fi
rosterkit staff -q "$out.forecast.json" --patience 207s --target 85% -o "$out.demand.json"
rosterkit exact -q "$out.demand.json" --shifts shifts.csv --rules rules.toml \
    --previous "$previous" -o "$out.json" || {
    echo "monthly.sh: no valid roster for $month. If $out.json was written, check it." >&2
    exit 1
}
rosterkit show -q "$out.json" -o "$out.html"
rosterkit show -q "$out.json" -o "$out.csv"
