# shellcheck shell=bash
# Builds the Python environments that the scripts run in. They live in the user's
# cache, so the checkout stays clean, and are named by what went into them.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/virtual-pyranometer
export PYTHONPYCACHEPREFIX=$cache/bytecode
unset PYTHONDONTWRITEBYTECODE # Home Assistant starts three times as slowly without.
# The fits gain little from more threads, whose busy waiting starves a second process.
export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}
mkdir -p "$cache"

# Puts uv on PATH, installing a private one if the machine has none.
need_uv() {
  PATH=$PATH:$cache/uv/bin
  command -v uv >/dev/null && return
  echo "Installing uv into $cache" >&2
  if python3 -m pip --version >/dev/null 2>&1; then
    python3 -m pip install --quiet --upgrade --target "$cache/uv" uv >&2
  else
    python3 -m venv "$cache/uv" >&2 && "$cache/uv/bin/pip" install --quiet uv >&2
  fi || {
    echo "Could not install uv. Install uv, or Python 3 with pip, and try again." >&2
    return 1
  }
}

# Prints the path of a Python that Home Assistant runs on.
find_python() {
  local wanted='>=3.14.2,<3.15' unpacked=$cache/python
  if [[ ! -e $unpacked/.complete ]]; then
    uv python find --no-project --system "$wanted" 2>/dev/null && return
    UV_HTTP_RETRIES=0 uv python install --quiet --no-bin 3.14 2>/dev/null &&
      uv python find --no-project --system "$wanted" && return
    echo "uv cannot download Python 3.14; unpacking Debian's instead" >&2
  fi
  "$root/scripts/lib/debian-python" "$unpacked"
}

install_cli() {
  uv pip install --quiet --python "$1" --requirements "$root/pyproject.toml" --extra plot
}

# install_integrations PYTHON DOMAIN…: the libraries that Home Assistant's manifests pin.
install_integrations() {
  local constraints
  constraints=$("$1" -c 'import homeassistant as ha; print(ha.__path__[0])')/package_constraints.txt
  (cd "$root" && "$1" -m devtools.demo.requirements "${@:2}") |
    uv pip install --quiet --python "$1" --requirements - --constraints "$constraints"
}

install_test() {
  uv pip install --quiet --python "$1" --requirements "$root/pyproject.toml" \
    --group "$root/pyproject.toml:test"
  # The controls are tested against these.
  install_integrations "$1" ecobee fritzbox knx lutron_caseta mqtt netatmo overkiz \
    rfxtrx shelly tado velux wmspro
}

install_demo() {
  uv pip install --quiet --python "$1" --group "$root/pyproject.toml:demo"
  install_integrations "$1" demo "${@:2}"
}

# The demo's Home Assistant, able to load its own ESPHome integration.
install_firmware() {
  install_demo "$1" esphome
}

install_train() {
  uv pip install --quiet --python "$1" --requirements "$root/pyproject.toml" \
    --group "$root/pyproject.toml:train"
}

install_esphome() {
  uv pip install --quiet --python "$1" --group "$root/pyproject.toml:esphome"
}

# use_environment cli|test|demo|firmware|esphome|train: builds it if need be, and sets $python.
use_environment() {
  local recipe=("$root/scripts/lib/environments.sh" "$root/devtools/demo/requirements.py") sum
  sum=$({ cat "${recipe[@]}" && grep -E '"[[:alnum:]_.-]+[<>=]=' "$root/pyproject.toml"; } | cksum)
  local folder=$cache/$1-${sum%% *}
  python=$folder/bin/python
  [[ -e $folder/.complete && -x $python ]] && return
  (
    set -e
    if command -v flock >/dev/null; then flock 9; fi
    [[ -e $folder/.complete && -x $python ]] && exit
    echo "Setting up the $1 environment; this happens once" >&2
    need_uv
    interpreter=$(find_python)
    uv venv --quiet --clear --no-project --python "$interpreter" "$folder"
    "install_$1" "$python" >&2
    touch "$folder/.complete"
  ) 9>"$cache/lock"
}
