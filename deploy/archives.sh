#!/usr/bin/env bash
# Builds archives that run without .NET, for any system from Linux or macOS. It needs the .NET SDK, tar and zip.
#   deploy/archives.sh [--out FOLDER] [--build FOLDER] [RUNTIME...]
set -euo pipefail
shopt -s nullglob

root=$(cd "$(dirname "$0")/.." && pwd)
project=$root/src/CounterfactualDensity.Cli
known=(linux-x64 linux-arm64 win-x64 osx-arm64 osx-x64)
out=$root/artifacts/archives
# Apart from the checkout's obj folders, which a restore for another runtime would overwrite.
build=$root/artifacts/build
runtimes=()

usage() {
  echo "usage: deploy/archives.sh [--out FOLDER] [--build FOLDER] [RUNTIME...], where RUNTIME is of: ${known[*]}" >&2
  exit 2
}

while [ $# -gt 0 ]; do
  case $1 in
    --out) out=${2:-} && shift ;;
    --build) build=${2:-} && shift ;;
    *) runtimes+=("$1") ;;
  esac
  shift || usage
done
[ ${#runtimes[@]} -gt 0 ] || runtimes=("${known[@]}")
for runtime in "${runtimes[@]}"; do
  [[ " ${known[*]} " == *" $runtime "* ]] || usage
done

mkdir -p "$out" "$build"
out=$(cd "$out" && pwd)
build=$(cd "$build" && pwd)
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")

# Not as a single file, in which the runtime would not look beside the executable for LightGBM.
publish() {
  local runtime=$1 folder=$2
  dotnet publish "$project" --configuration Release --runtime "$runtime" --self-contained \
    -p:PublishReadyToRun=true -p:RunAnalyzers=false --artifacts-path "$build" --output "$folder/bin"
  # Debugging symbols of native libraries, and LightGBM's own command, which nothing calls.
  rm -f "$folder"/bin/*.dbg "$folder"/bin/*.dwarf "$folder/bin/lightgbm.exe"
  mv "$folder/bin/third-party" "$folder"
}

add_documents() {
  local folder=$1 example
  mkdir "$folder/examples" "$folder/schema"
  for example in "$root"/examples/shape.* "$root"/examples/cohort*.*; do
    # What git ignores there may be someone's own data.
    git -C "$root" check-ignore --quiet "$example" 2>/dev/null || cp "$example" "$folder/examples"
  done
  cp "$root/schema/study.schema.json" "$folder/schema"
  cp "$root/CITATION.cff" "$folder"
}

for runtime in "${runtimes[@]}"; do
  name=cfdensity-$version-$runtime
  publish "$runtime" "$staging/$name"
  add_documents "$staging/$name"
  if [[ $runtime == win-* ]]; then
    archive=$name.zip
    (cd "$staging" && zip -qr "$archive" "$name")
  else
    archive=$name.tar.gz
    (cd "$staging" && tar --owner 0 --group 0 --numeric-owner -czf "$archive" "$name")
  fi
  mv "$staging/$archive" "$out"
  rm -rf "${staging:?}/$name"
  echo "$out/$archive"
done
