# Sourced by scripts/run and scripts/test, with $root set. Makes or updates the checkout's .venv.

setup() {
    extras=$1
    python="$root/.venv/bin/python"
    stamp="$root/.venv/installed-$extras"
    wanted="$root $(cksum < "$root/pyproject.toml")"
    if [ -x "$python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
        return
    fi
    if ! "$python" -m pip --version >/dev/null 2>&1; then
        for found in ${PYTHON:-} python3 python3.14 python3.13 python3.12 python3.11 python ""; do
            "$found" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
        done
        if [ -z "$found" ]; then
            echo "aed needs Python 3.11 or later. Install it, or name it in \$PYTHON." >&2
            exit 1
        fi
        "$found" -m venv --clear "$root/.venv" >&2
    fi
    echo "Installing aed and its libraries into $root/.venv ..." >&2
    "$python" -m pip install --quiet --disable-pip-version-check --editable "$root[$extras]" >&2
    echo "$wanted" > "$stamp"
}
