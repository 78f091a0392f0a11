#!/usr/bin/env bash
# Installs what the tests need, then runs the linters, the type checks and every test.
set -euo pipefail
cd "$(dirname "$0")/.."

# Each Debian package, by a file or command that it provides.
declare -A packages=(
  [chromium]=chromium [firefox-esr]=firefox-esr [libnss3-tools]=certutil [npm]=npm [curl]=curl
  [libglib2.0-bin]=gsettings [gsettings-desktop-schemas]=/usr/share/glib-2.0/schemas/org.gnome.system.proxy.gschema.xml
  [libkf5config-bin]=kwriteconfig5 [ca-certificates]=update-ca-certificates [openssl]=openssl [zip]=zip
  [microsocks]=microsocks [default-jdk-headless]=javac
  [poppler-utils]=pdftoppm [systemd]=systemd-analyze [fonts-liberation]=/usr/share/fonts/truetype/liberation
)
if [[ -n ${TEST_CHROMIUM:-} ]] || command -v google-chrome chromium-browser >/dev/null; then unset 'packages[chromium]'; fi
if command -v firefox >/dev/null; then unset 'packages[firefox-esr]'; fi

missing=()
for package in "${!packages[@]}"; do
  [[ -e ${packages[$package]} ]] || command -v "${packages[$package]}" >/dev/null || missing+=("$package")
done
if ((${#missing[@]} > 0)); then
  if ! command -v apt-get >/dev/null; then
    echo "Install your system's packages for ${missing[*]}, then run this again." >&2
    exit 1
  fi
  echo "Installing ${missing[*]}"
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

npm ci --no-audit --no-fund
for lock in tests/npm/*/package-lock.json; do
  [[ ! -e $lock ]] || npm ci --no-audit --no-fund --legacy-peer-deps --ignore-scripts --prefix "$(dirname "$lock")"
done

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
