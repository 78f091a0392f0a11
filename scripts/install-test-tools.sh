#!/usr/bin/env bash
# Installs the programs and npm packages that the tests need, as far as they are missing.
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
