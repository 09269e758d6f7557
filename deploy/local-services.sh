#!/usr/bin/env bash
# Runs RabbitMQ or Azurite on loopback without Docker, for local-cluster.sh and the tests.
#   install                finds or installs both; fails, saying why, if it cannot
#   broker FOLDER PORT DISTRIBUTION_PORT EPMD_PORT      FOLDER/extra.conf, if it exists, adds to the configuration
#   control FOLDER EPMD_PORT ARGUMENTS...               runs rabbitmqctl on that broker
#   emulator FOLDER PORT
set -euo pipefail

azurite_version=3.35.0
azurite_folder=${XDG_CACHE_HOME:-$HOME/.cache}/cfdensity/azurite-$azurite_version
azurite=$azurite_folder/node_modules/.bin/azurite-blob
# The script on Debian's PATH switches to the rabbitmq user and its folders, so the real one comes first.
PATH=/usr/lib/rabbitmq/bin:$PATH

has() { command -v "$1" >/dev/null; }

as_root() {
  if [[ $EUID == 0 ]]; then "$@"; else sudo -n "$@"; fi
}

install() {
  local missing=()
  has rabbitmq-server || missing+=(rabbitmq-server)
  has npm || missing+=(npm)
  if ((${#missing[@]})); then
    if ! { has apt-get && as_root true 2>/dev/null; }; then
      echo "Not installed, and cannot be installed without apt and root: ${missing[*]}" >&2
      exit 1
    fi
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    # The package starts a system broker on every interface, which nobody asked for.
    if [[ ${missing[0]} == rabbitmq-server ]]; then as_root systemctl disable --now rabbitmq-server 2>/dev/null || true; fi
  fi
  if [[ ! -x $azurite ]]; then
    # Installed aside and renamed, so that an interrupted installation is never taken for a whole one.
    mkdir -p "$(dirname "$azurite_folder")"
    local staging
    staging=$(mktemp -d "$azurite_folder.XXXXXX")
    npm install --prefix "$staging" --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel error "azurite@$azurite_version"
    if [[ -e $azurite_folder ]]; then rm -rf "$staging"; else mv "$staging" "$azurite_folder"; fi
  fi
}

broker() {
  local folder=$1
  mkdir -p "$folder"
  export HOME=$folder ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=$4 ERL_CRASH_DUMP_SECONDS=0
  export RABBITMQ_NODENAME=cfdensity@localhost RABBITMQ_DIST_PORT=$3 RABBITMQ_MNESIA_BASE=$folder/data RABBITMQ_LOG_BASE=$folder/log
  export RABBITMQ_CONF_ENV_FILE=$folder/none RABBITMQ_CONFIG_FILE=$folder/rabbitmq.conf RABBITMQ_ENABLED_PLUGINS_FILE=$folder/plugins
  # No busy waiting and no pinning to cores, since the broker shares them with the workers.
  export RABBITMQ_SERVER_ERL_ARGS='+sbwt none +sbwtdcpu none +sbwtdio none +stbt u -kernel inet_dist_use_interface {127,0,0,1}'
  echo '[].' >"$folder/plugins"
  { echo "listeners.tcp.1 = 127.0.0.1:$2"; cat "$folder/extra.conf" 2>/dev/null || true; } >"$folder/rabbitmq.conf"

  # Left to itself, Erlang starts a name server that outlives it.
  epmd &
  local names=$!
  rabbitmq-server &
  local server=$!
  trap 'kill "$server" 2>/dev/null || true' TERM INT
  while kill -0 "$server" 2>/dev/null; do wait "$server" || true; done
  kill "$names"
  wait
}

control() {
  HOME=$1 ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=$2 RABBITMQ_CONF_ENV_FILE=$1/none \
    RABBITMQ_CTL_ERL_ARGS='-kernel inet_dist_use_interface {127,0,0,1}' \
    exec rabbitmqctl --node cfdensity@localhost "${@:3}"
}

emulator() {
  mkdir -p "$1"
  exec "$azurite" --blobHost 127.0.0.1 --blobPort "$2" --location "$1" --silent --skipApiVersionCheck --disableTelemetry
}

case ${1:-} in
  install | broker | control | emulator) "$@" ;;
  *) sed -n '2,6s/^# //p' "$0" >&2; exit 2 ;;
esac
