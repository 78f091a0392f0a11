#!/usr/bin/env bash
# At a release: adds every public type and member to its project's PublicAPI.Shipped.txt, which later builds must keep.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C DOTNET_CLI_UI_LANGUAGE=en

log=$(dotnet build src/Cli --no-incremental -p:RecordApi=true -p:TreatWarningsAsErrors=false -tl:off)
for project in src/*/*.csproj; do
  shipped=$(dirname "$project")/PublicAPI.Shipped.txt
  members=$(
    tail -n +2 "$shipped"
    sed -n "s|.*RS0016: Symbol '\(.*\)' is not part of the declared public API.*/$(basename "$project")\]\$|\1|p" <<<"$log"
  )
  { echo '#nullable enable'; sort -u <<<"$members" | sed '/^$/d'; } >"$shipped"
done
