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
  [[ ! -e $lock ]] || npm ci --no-audit --no-fund --prefix "$(dirname "$lock")"
done
npm run --silent check

dotnet build MyAdChoices.sln -clp:ErrorsOnly
dotnet format MyAdChoices.sln --verify-no-changes --no-restore

# One project at a time: several drive a browser.
results=artifacts/test-results
rm -rf "$results"
status=0
dotnet test MyAdChoices.sln --no-build -m:1 --logger trx --results-directory "$results" --blame-hang-timeout 10m --blame-hang-dump-type none || status=$?

count() { cat "$results"/*.trx | grep -o "<Counters [^>]*" | grep -o " $1=\"[0-9]*" | cut -d'"' -f2 | awk '{ sum += $1 } END { print sum + 0 }'; }
echo "$(count passed) passed, $(count failed) failed, $(($(count total) - $(count executed))) skipped"
exit "$status"
