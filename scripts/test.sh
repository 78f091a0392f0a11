#!/usr/bin/env bash
# Installs what the tests need, then runs the linters, the type checks and every test.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-test-tools.sh
dotnet build MyAdChoices.sln -c Release -clp:ErrorsOnly

# The tests start the program hundreds of times. Published, it is compiled ahead, and starts in an eighth of the time.
rm -rf artifacts/tested
dotnet publish src/Cli -c Release -o artifacts/tested -clp:ErrorsOnly
export MYADCHOICES_TEST_EXECUTABLE=$PWD/artifacts/tested/myadchoices
SECONDS=0

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"

run_tests() {
  local project failed=0
  for project in "$@"; do
    dotnet test "$(dirname "$project")/bin/Release/net10.0/$(basename "$project" .csproj).dll" --logger "trx;LogFileName=$(basename "$project" .csproj).trx" \
      --results-directory "$results" --blame-hang-timeout 10m --blame-hang-dump-type none || failed=1
  done
  return "$failed"
}

# The build has run the analysers and the style rules, with warnings as errors.
lint() {
  npm run --silent check && dotnet format whitespace . --folder --verify-no-changes --exclude node_modules tests/npm artifacts '**/obj' '**/bin'
}

# The end-to-end tests mostly wait for a browser, so the linters and all other tests run beside them.
others=()
for project in tests/*/*.csproj; do
  [[ $project == tests/EndToEnd/* ]] || others+=("$project")
done
run_tests tests/EndToEnd/*.csproj >"$results/end-to-end.log" 2>&1 &
end_to_end=$!

status=0
lint || status=1
run_tests "${others[@]}" || status=1
wait "$end_to_end" || status=1
cat "$results/end-to-end.log"

count() { cat "$results"/*.trx | grep -o "<Counters [^>]*" | grep -o " $1=\"[0-9]*" | cut -d'"' -f2 | awk '{ sum += $1 } END { print sum + 0 }'; }
echo "$(count passed) passed, $(count failed) failed, $(($(count total) - $(count executed))) skipped, in $SECONDS s"
exit "$status"
