#!/usr/bin/env bash
# Runs the Windows archive that scripts/package.sh built under Wine, in a new prefix. docs/setup.md says what this does and does not show.
# It needs Debian's wine, wine64, unzip, sqlite3, openssl and nodejs. CI does not run it.
set -euo pipefail

packages=$(realpath -m "${ARTIFACTS:-$(dirname "$0")/../artifacts}")
cd "$(dirname "$0")/.."
repository=$PWD
name=myadchoices-$(dotnet msbuild src/Cli -getProperty:Version)-win-x64
for program in wine wineserver unzip sqlite3 openssl node; do
  command -v "$program" >/dev/null || { echo "$program is missing. Install wine, wine64, unzip, sqlite3, openssl and nodejs." >&2; exit 1; }
done
[[ -e $packages/$name.zip ]] || { echo "$packages/$name.zip is missing. Run scripts/package.sh win-x64 first." >&2; exit 1; }

scratch=$(mktemp -d)
export WINEPREFIX=$scratch/prefix WINEDEBUG=-all
# .NET's double mapping of code fails under Wine.
export DOTNET_EnableWriteXorExecute=0
unset DISPLAY WAYLAND_DISPLAY DOTNET_ROOT MYADCHOICES_DATA_DIR
origin=
trap '[[ -z $origin ]] || kill "$origin"; wineserver -k || true; wineserver -w; rm -rf "$scratch"' EXIT
cd "$scratch"
unzip -q "$packages/$name.zip"

# Without these overrides wineboot offers to download Mono and Gecko. With them, .NET's own libraries would not load.
WINEDLLOVERRIDES="mscoree=;mshtml=" wineboot --init >/dev/null 2>&1
wine winecfg -v win10 >/dev/null 2>&1

failures=0
# expect PATTERN ARGUMENT...: runs the product, and looks for each line of PATTERN in what it prints. Standard input is $input.
expect() {
  local patterns=$1 output pattern
  shift
  output=$(wine "$name/myadchoices.exe" "$@" --set Lists:AutoUpdate=false --set Proxy:Port=0 <<<"${input:-}" 2>&1 | tr -d '\r') || true
  while read -r pattern; do
    if ! grep -qE -- "$pattern" <<<"$output"; then
      printf 'FAILED  %s\n        No line matches: %s\n%s\n' "$*" "$pattern" "$output"
      failures=$((failures + 1))
      return
    fi
  done <<<"$patterns"
  echo "ok      $*"
}

expect '^Added rule' policy add block --subject gambling
expect '"gambling"' policy list --json

# Chromium counts microseconds from 1601. The transition is a followed link.
sqlite3 History "
  CREATE TABLE urls (id INTEGER PRIMARY KEY, url LONGVARCHAR, title LONGVARCHAR);
  CREATE TABLE visits (id INTEGER PRIMARY KEY, url INTEGER, visit_time INTEGER, transition INTEGER);
  INSERT INTO urls VALUES (1, 'https://rail.example.org/tickets', 'Cheap train tickets and railway timetables');
  INSERT INTO visits VALUES (1, 1, ($(date +%s) - 3600 + 11644473600) * 1000000, 0x30000000);"
expect 'Imported 1 visit.*1 with a topic' history import History
expect $'is not running\nData +C:.*AppData\n1 visit, 0 ads\n1 rule' status

input='{"url":"","title":"Cheap train tickets","text":"Book rail journeys, and compare sleeper trains and railway timetables."}' \
  expect '"topic": ?"travel/trains"' inspect page
input='{"pMin":[0.8,0.1],"pMax":[0.9,0.2],"q":[0.1,0.9],"population":[0.5,0.5]}' expect '"error": ?0\.1' inspect solve
input="{\"image\":\"$(base64 -w0 "$repository/tests/Engine/Pictures/Samples/frames.gif")\"}" expect 'Free spins tonight' inspect ad

expect $'ok +Native library ONNX\nok +Native library OR-Tools\nok +Topic model\nok +OCR\nok +Database\nSystem proxy of Windows: off' doctor

# Wine takes a PAC address without an error, and drops it.
expect 'Windows did not keep the setting' system-proxy on

# An origin whose root the system lacks makes the product ask Windows for that root. Its keys are RSA, since Wine 8 has no ECDSA.
openssl req -x509 -newkey rsa:2048 -nodes -keyout root.key -out root.crt -subj '/CN=Wine test root' -days 2 2>/dev/null
openssl req -x509 -newkey rsa:2048 -nodes -keyout site.key -out site.crt -subj /CN=lists -days 1 -CA root.crt -CAkey root.key \
  -addext subjectAltName=DNS:easylist.to,DNS:publicsuffix.org -addext basicConstraints=CA:FALSE 2>/dev/null
node -e '
  const identity = { key: fs.readFileSync("site.key"), cert: fs.readFileSync("site.crt") };
  const server = https.createServer(identity, (request, response) => response.end("no list\n"));
  server.listen(0, "127.0.0.1", () => console.log(`127.0.0.1:${server.address().port}`));' >origin.log &
origin=$!
until address=$(grep -soE '127\.0\.0\.1:[0-9]+' origin.log); do kill -0 "$origin"; sleep 0.1; done
expect 'issuer that is not trusted' lists update --set "Upstream:HostMap=*=$address"
expect 'not an Adblock Plus list' lists update --set "Upstream:HostMap=*=$address" --set Upstream:TrustedCaFile=root.crt

((failures == 0)) || { echo "$failures failed" >&2; exit 1; }
echo "All passed"
