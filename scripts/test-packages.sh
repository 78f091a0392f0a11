#!/usr/bin/env bash
# Installs the tool and unpacks the Linux archive that scripts/package.sh built, and has each mask an ad in Chromium.
# The archive is trimmed, so it also gets every test that starts the program.
set -euo pipefail

packages=$(realpath -m "${ARTIFACTS:-$(dirname "$0")/../artifacts}")
cd "$(dirname "$0")/.."
version=$(dotnet msbuild src/Cli -getProperty:Version)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# No other source, and an empty cache, so that it is this package that gets installed.
echo '<configuration><packageSources><clear /></packageSources></configuration>' >"$scratch/nuget.config"
NUGET_PACKAGES=$scratch/cache dotnet tool install MyAdChoices --version "$version" --tool-path "$scratch/tool" \
  --configfile "$scratch/nuget.config" --add-source "$packages"

unpacked=$scratch/myadchoices-$version-linux-x64
tar -C "$scratch" -xzf "$packages/myadchoices-$version-linux-x64.tar.gz"
bytes=$(du -sb "$unpacked" | cut -f1)
if ((bytes > 229000000)); then
  echo "The Linux archive unpacks to $bytes bytes, over its limit of 229 MB. See src/Cli/Trimming.props." >&2
  exit 1
fi

# The archive runs with an empty environment, and with .NET's own location pointed at nothing.
cat >"$scratch/bare" <<WRAPPER
#!/bin/sh
exec /usr/bin/env -i HOME="$scratch" PATH="$scratch" DOTNET_ROOT="$scratch" "$unpacked/myadchoices" "\$@"
WRAPPER
chmod +x "$scratch/bare"

bash scripts/install-test-tools.sh
dotnet build tests/EndToEnd --nologo -clp:ErrorsOnly
for executable in "$scratch/tool/myadchoices" "$scratch/bare"; do
  MYADCHOICES_TEST_EXECUTABLE=$executable dotnet test tests/EndToEnd --no-build --filter PackageTests
done
export MYADCHOICES_TEST_EXECUTABLE=$unpacked/myadchoices
dotnet test tests/Cli
dotnet test tests/EndToEnd --no-build
