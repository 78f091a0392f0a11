#!/usr/bin/env bash
# Builds the packages into artifacts/ (or $ARTIFACTS): the .NET tool, and self-contained archives that need no .NET.
#   scripts/package.sh [tool] [linux-x64] [win-x64]     (default: all three)
set -euo pipefail

out=$(realpath -m "${ARTIFACTS:-$(dirname "$0")/../artifacts}")
cd "$(dirname "$0")/.."
version=$(dotnet msbuild src/Cli -getProperty:Version)
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
mkdir -p "$out"

# publish RUNTIME FOREIGN: fails if a file matches FOREIGN, the pattern of the other system's native libraries.
publish() {
  dotnet publish src/Cli -c Release -r "$1" --self-contained -p:DebugType=none -p:AppendRuntimeIdentifierToOutputPath=true \
    -o "$staging/myadchoices-$version-$1" --nologo -v quiet
  if find "$staging/myadchoices-$version-$1" -type f | grep -E "$2|/runtimes/|\.(dylib|lib)$"; then
    echo "The files above do not belong in the $1 archive. See src/Cli/Packaging.props." >&2
    exit 1
  fi
}

[ $# -gt 0 ] || set -- tool linux-x64 win-x64
for target in "$@"; do
  name=myadchoices-$version-$target
  case $target in
    tool)
      dotnet pack src/Cli -c Release -o "$out" --nologo -v quiet
      ;;
    linux-x64)
      publish "$target" '\.exe$|/(onnxruntime[^/]*|[^/]*ortools(-native)?)\.dll$'
      tar -C "$staging" --owner=0 --group=0 --mode=go=u-w -czf "$out/$name.tar.gz" "$name"
      ;;
    win-x64)
      publish "$target" '\.so(\.[0-9.]+)?$'
      rm -f "$out/$name.zip"
      (cd "$staging" && zip -qr "$out/$name.zip" "$name")
      ;;
    *)
      echo "\"$target\" is no package. Choose from tool, linux-x64 and win-x64." >&2
      exit 2
      ;;
  esac
done

cd "$out"
shopt -s nullglob
sha256sum -- *.nupkg *.tar.gz *.zip | tee SHA256SUMS
