# shellcheck shell=bash
# The set-up that `start` and `test` share. Each need_* function notes what is missing, and the
# install_* functions fetch it. Written for bash 3.2, which is what macOS has.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
VENV=$ROOT/.venv

missing=""  # Package names, as this system's package manager knows them.
blocked=""  # Set when the site cannot run without one of them.

have() { command -v "$1" >/dev/null; }
exists() { compgen -G "$1" >/dev/null; }
release_is() { grep -qsE "^$1\$" /etc/os-release; }
fail() { printf '%s\n' "$@" >&2; exit 1; }

if ! have apt-get && have brew; then
    BREW=$(brew --prefix)
    export DYLD_FALLBACK_LIBRARY_PATH=$BREW/lib  # Where WeasyPrint finds Pango.
fi

# Usage: want|need APT_PACKAGES HOMEBREW_PACKAGES
want() { if have apt-get; then missing+=" $1"; else missing+=" $2"; fi; }
need() { want "$@"; blocked=yes; }

# What is missing

find_python() {
    local python
    for python in /usr/bin/python3 python3 python3.{14,13,12,11}; do
        if "$python" -c 'import sys, ensurepip, venv; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

venv_works() { [[ -f $VENV/made-in && $(<"$VENV/made-in") == "$ROOT" ]] && "$VENV/bin/python" -c 'import pip' 2>/dev/null; }

need_python() {
    if venv_works || find_python >/dev/null; then
        return
    elif release_is UBUNTU_CODENAME=jammy; then
        need python3.11-venv python@3.13  # Ubuntu 22.04's own Python is 3.10.
    else
        need python3-venv python@3.13
    fi
}

need_postgresql() {
    have initdb || exists "/usr/lib/postgresql/*/bin/initdb" || exists "/usr/pgsql-*/bin/initdb" ||
        exists "${BREW:-}/opt/postgresql*/bin/initdb" || need postgresql postgresql@17
}

have_library() { exists "/usr/lib*/$1.so*" || exists "/usr/lib/*/$1.so*" || exists "${BREW:-}/lib/$1.*"; }
have_font() { [[ -n $(find /usr/share/fonts /Library/Fonts ~/Library/Fonts ~/.local/share/fonts -name "$1" 2>/dev/null) ]]; }

need_pdf_support() {
    have_library libpangoft2-1.0 || need "libpango-1.0-0 libpangoft2-1.0-0" pango
    have_library libharfbuzz-subset || release_is UBUNTU_CODENAME=jammy || want libharfbuzz-subset0 harfbuzz
    have_font "Inter[-.V]*" || want fonts-inter font-inter
    have_font "DejaVuSans.*" || want fonts-dejavu-core font-dejavu
}

need_libreoffice() {
    have soffice || need libreoffice-calc-nogui libreoffice  # The tests have it recalculate and save workbooks.
}

have_chromium() { have chromium-headless-shell || have chromium; }

need_chromium() {
    ! have apt-get || have_library libatomic || need libatomic1 ""  # For the Node.js inside Playwright.
    # Ubuntu has Chromium only as a snap, so there and elsewhere install_fallback_browser supplies it.
    if ! have_chromium && release_is ID=debian; then
        need chromium-headless-shell chromium
    fi
}

# Installing it

# The postgresql package would otherwise create a system-wide server, and start it at every boot.
NO_SERVER=/etc/postgresql-common/createcluster.d/npi-reporter.conf

# Prints the commands that install the missing packages, each after the given prefix.
apt_commands() {
    local sudo=$1
    local install="${sudo}env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends$missing"
    echo "${sudo}apt-get update -q"
    if [[ "$missing " == *" postgresql "* ]]; then
        echo "${sudo}mkdir -p ${NO_SERVER%/*}"
        echo "echo 'create_main_cluster = false' | ${sudo}tee $NO_SERVER"
        echo "$install"
        echo "${sudo}rm $NO_SERVER"
    else
        echo "$install"
    fi
}

# Usage: run_apt_commands COMMANDS PREFIX
# One unreachable repository fails the update, so only the installation decides. If that fails or is interrupted,
# the setting must not stay behind to surprise whoever installs PostgreSQL next.
run_apt_commands() {
    bash -ec "trap '[[ ! -e $NO_SERVER ]] || ${2}rm $NO_SERVER' EXIT; ${1/update -q/update -q || true}"
}

# Asks for a password only when something essential depends on it.
can_sudo() { have sudo && { sudo -n true 2>/dev/null || { [[ -n $blocked && -t 0 ]] && sudo -v; }; }; }

install_system_packages() {
    [[ -n $missing ]] || return 0

    local commands sudo="sudo "
    if have apt-get; then
        ((EUID)) || sudo=""
        commands=$(apt_commands "$sudo")
        echo "NPI Reporter needs these system packages:$missing"
        if [[ -z $sudo ]] || can_sudo; then
            printf 'Installing them with:\n\n%s\n\n' "$commands"
            run_apt_commands "$commands" "$sudo" && return
        fi
        printf '\nThey could not be installed from here. Have an administrator run:\n\n%s\n\n' "$commands" >&2
    else
        printf 'NPI Reporter needs more packages. With Homebrew, run:\n\nbrew install%s\n\n' "$missing" >&2
        echo "With another package manager, install their equivalents." >&2
    fi

    [[ -z $blocked ]] || fail "Then run this script again."
    echo "Carrying on without them: they affect only the fonts in PDFs." >&2
}

# Usage: install_python_packages run|dev
install_python_packages() {
    local lock=$ROOT/requirements/$1.txt stamp=$VENV/installed-$1 fingerprint python
    fingerprint=$(cat "$lock" "$ROOT/pyproject.toml" | cksum)
    if venv_works && [[ -f $stamp && $(<"$stamp") == "$fingerprint" ]]; then
        return
    fi

    [[ -w $ROOT && (-w $VENV || ! -e $VENV) ]] || fail "Cannot write to $VENV. Run this from a clone that you own."
    echo "Installing the Python packages of requirements/$1.txt into $VENV"
    if ! venv_works; then
        python=$(find_python) || fail "This system's Python is older than 3.11. Put a newer python3 on PATH."
        "$python" -m venv --clear "$VENV"
        echo "$ROOT" >"$VENV/made-in"
    fi

    local pip=("$VENV/bin/python" -m pip --disable-pip-version-check)
    rm -f "$VENV"/installed-*
    "${pip[@]}" install --quiet --require-hashes --no-deps --requirement "$lock" ||
        fail "The Python packages could not be installed, for the reason above. Mend that, then run this script again."
    "${pip[@]}" install --quiet --no-build-isolation --no-deps --editable "$ROOT"
    "${pip[@]}" check >/dev/null || fail "$("${pip[@]}" check)" "The lock is behind pyproject.toml. Run scripts/lock."
    echo "$fingerprint" >"$stamp"
    if [[ $1 == dev ]]; then  # The development lock includes the other.
        cat "$ROOT/requirements/run.txt" "$ROOT/pyproject.toml" | cksum >"$VENV/installed-run"
    fi
}

install_fallback_browser() {
    have_chromium || [[ -f $VENV/installed-browser ]] && return
    echo "Installing Playwright's Chromium, and the system libraries that it needs"
    "$VENV/bin/playwright" install --with-deps --only-shell chromium
    touch "$VENV/installed-browser"
}
