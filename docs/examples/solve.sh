#!/bin/sh
# Usage: solve.sh FILE. Submits a matrix, shows its sweeps, and saves the result as CSV files.
set -eu
url=${JACOBID_URL:-http://localhost:8080}

call() {
    curl --silent --show-error --fail-with-body \
        ${JACOBID_KEY:+--oauth2-bearer "$JACOBID_KEY"} "$@"
}

answer=$(call --data-binary "@$1" "$url/v1/jobs") || {
    echo "$answer" >&2
    exit 1
}
job=$url/v1/jobs/$(echo "$answer" | sed 's/^{"id":"\([^"]*\)".*/\1/')

call --no-buffer "$job/events?vectors=false" | grep -E '^data: \{"(sweep|type)"'
call --remote-name-all "$job/eigenvalues.csv?wait=600" "$job/eigenvectors.csv"
cat eigenvalues.csv
