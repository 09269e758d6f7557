#!/usr/bin/env bash
# Starts a cluster on loopback without Docker: RabbitMQ, Azurite, a coordinator and workers. It prints "ready URL" and
# runs until Ctrl+C or SIGTERM, which stops them all. A worker or coordinator that dies is started again.
#   --workers N        2 unless given
#   --threads N        for each worker; 1 unless given
#   --port N           the API's port, 8080 unless given; the next four are used too
#   --folder DIR       keeps the store, and adds to the logs; otherwise they are removed at the end
#   --store STORE      a folder or other store, in place of the emulator
#   --cfdensity FILE   an installed cfdensity, by path or name; otherwise this checkout is built, with the .NET SDK
# CFDENSITY_ and OTEL_ variables reach the coordinator and the workers.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
workers=2 threads=1 port=8080 folder='' store='' cfdensity=()

usage() { sed -n '2,10s/^# //p' "$0"; }
fail() { echo "error: $2" >&2; exit "$1"; }

while (($#)); do
  case $1 in
    --help | -h) usage; exit ;;
    --workers | --threads | --port)
      [[ ${2:-} =~ ^(0|[1-9][0-9]{0,4})$ ]] || fail 2 "$1 takes a whole number."
      declare "${1#--}=$2" ;;
    --folder) folder=${2:?--folder takes a folder.} ;;
    --store) store=${2:?--store takes a store.} ;;
    --cfdensity) cfdensity=("${2:?--cfdensity takes a file.}") ;;
    *) usage >&2; fail 2 "Unknown argument $1." ;;
  esac
  shift 2
done

# Before anything is installed or started.
if ((${#cfdensity[@]})); then
  command -v "${cfdensity[0]}" >/dev/null ||
    fail 2 "There is no program ${cfdensity[0]}. Give its path with --cfdensity."
elif [[ -z $(dotnet --list-sdks 2>/dev/null) ]]; then
  fail 2 "Building this checkout needs the .NET SDK. To use an installed cfdensity, add: --cfdensity cfdensity"
fi

listens() { (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }
passes() {
  (exec 3<>"/dev/tcp/127.0.0.1/$port" && printf 'GET /health/%s HTTP/1.0\r\n\r\n' "$1" >&3 && grep -q '^HTTP/1.1 200' <&3) 2>/dev/null
}

for ((next = port; next < port + 5; next++)); do
  if listens "$next"; then fail 2 "Port $next is in use. Choose five free ports with --port."; fi
done

"$here/local-services.sh" install >&2
if ((${#cfdensity[@]} == 0)); then
  dotnet build "$here/../src/CounterfactualDensity.Cli" --configuration Release --verbosity quiet --nologo >&2
  cfdensity=(dotnet "$here/../src/CounterfactualDensity.Cli/bin/Release/net10.0/cfdensity.dll")
fi

scratch=''
if [[ -z $folder ]]; then scratch=$(mktemp -d) folder=$scratch; fi
(umask 077 && mkdir -p "$folder")
folder=$(cd "$folder" && pwd)
names=() pids=() log_starts=() services=2

# Each gets a process group of its own, so that Ctrl+C reaches only this script, which stops them in order.
start() {
  local index=$1 name=$2
  shift 2
  touch "$folder/$name.log"
  log_starts[index]=$(($(wc -c <"$folder/$name.log") + 1))
  set -m
  "$@" >>"$folder/$name.log" 2>&1 </dev/null &
  set +m
  names[index]=$name pids[index]=$!
}

# The coordinator comes right after the services, and then the workers.
start_node() {
  if (($1 == services)); then
    start "$1" coordinator "${cfdensity[@]}" coordinator --urls "http://127.0.0.1:$port"
  else
    start "$1" "worker-$(($1 - services))" "${cfdensity[@]}" worker --threads "$threads"
  fi
}

# Only what was logged since the process's latest start counts.
has_started() { grep -q 'Application started' < <(tail -c "+${log_starts[$1]}" "$folder/${names[$1]}.log"); }

stop() {
  trap '' INT TERM HUP
  local group
  for group in "${pids[*]:services}" "${pids[*]:0:services}"; do
    # shellcheck disable=SC2086
    if [[ -n $group ]]; then kill $group 2>/dev/null || true; wait $group 2>/dev/null || true; fi
  done
  if [[ -n $scratch ]]; then rm -rf "$scratch"; fi
}
trap stop EXIT
trap 'exit 0' INT TERM HUP

# Waits for a condition. What dies before it has started, and a service at any time, ends the cluster with its log.
await() {
  local index
  until "$@"; do
    for index in "${!pids[@]}"; do
      if kill -0 "${pids[index]}" 2>/dev/null; then continue; fi
      if ((index < services)) || ! has_started "$index"; then
        tail -n 20 "$folder/${names[index]}.log" >&2
        fail 1 "The ${names[index]} has stopped."
      fi
      echo "The ${names[index]} has stopped, and is started again. Its log is $folder/${names[index]}.log." >&2
      start_node "$index"
    done
    sleep 0.5 &
    wait $!
  done
}

# A store that was given may hold a secret, and whoever gave it knows it.
shown_store='the one that --store names'
if [[ -n $store && $store != *[=?]* ]]; then shown_store=$store; fi
start 0 broker "$here/local-services.sh" broker "$folder/broker" $((port + 1)) $((port + 3)) $((port + 4))
if [[ -z $store ]]; then
  start 1 emulator "$here/local-services.sh" emulator "$folder/emulator" $((port + 2))
  await listens $((port + 2))
  # The account and key are the emulator's published defaults.
  key='Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw=='
  store="AccountName=devstoreaccount1;AccountKey=$key;BlobEndpoint=http://127.0.0.1:$((port + 2))/devstoreaccount1"
  shown_store="CFDENSITY_STORE='$store'"
fi
services=${#pids[@]}
await listens $((port + 1))

export CFDENSITY_STORE=$store
export CFDENSITY_BROKER="amqp://guest:guest@127.0.0.1:$((port + 1))" MASSTRANSIT_USAGE_TELEMETRY=false
for ((node = services; node <= services + workers; node++)); do start_node "$node"; done
await passes ready
await passes broker
for ((node = services; node <= services + workers; node++)); do await has_started "$node"; done

echo "The store is $shown_store" >&2
echo "ready http://127.0.0.1:$port"
echo "Logs are in $folder. Submit a study with: cfdensity submit STUDY.yaml --server http://127.0.0.1:$port --out results" >&2
await false
