# shellcheck shell=bash
# The one file that scripts source. It has functions only, and moves to the repository's root.

set -euo pipefail
shopt -s inherit_errexit
BASH_ARGV0=$(realpath "$0")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# PostgreSQL refuses to run as root, and the user who stands in must be able to read the build.
umask 022

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2 && exit 1; }
have() { command -v "$1" >/dev/null; }
as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }
# to_write DIRECTORY COMMAND...: runs it, through sudo only if the directory needs that.
to_write() { if mkdir -p "$1" 2>/dev/null && [[ -w $1 ]]; then "${@:2}"; else as_root "${@:2}"; fi; }

# manifest KEY [FILE]: a value from Cargo.toml.
manifest() { sed -n "s/^$1 = \"\(.*\)\"$/\1/p" "${2:-Cargo.toml}" | head -n 1; }
target_dir() { realpath -m "${CARGO_TARGET_DIR:-target}"; }
# Where tools are kept that are slow to build or to fetch.
cache_dir() { echo "${XDG_CACHE_HOME:-$HOME/.cache}/luhn"; }
# major_of PG_CONFIG
major_of() { "$1" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'; }

# is_stale FILE SOURCE...: whether it is missing, or older than one of those or the core.
is_stale() { [[ ! -f $1 || -n $(find .cargo Cargo.* core/Cargo.toml core/src "${@:2}" -newer "$1") ]]; }

# may_install WHAT: call this before anything but a crate is installed or downloaded.
may_install() { [[ -z ${LUHN_NO_INSTALL:-} ]] || die "LUHN_NO_INSTALL is set, and this needs $*"; }

# as_root_in_turn COMMAND...: apt would fail, and not wait, while another of our targets is using it.
as_root_in_turn() { as_root flock /var/lib/apt "$@"; }
apt_update() { may_install "apt-get update" && as_root_in_turn apt-get update -qq >&2; }

# apt_install PACKAGE...: says so first. On a system without apt, it asks the user.
apt_install() {
    may_install "what Debian calls $*"
    have apt-get || die "please install what Debian calls $*, then run this again"
    say "Installing with apt-get: $*"
    apt_update
    as_root_in_turn env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE
need() { have "$1" || apt_install "$2"; }

# Prints $DEBIAN_MIRROR, or else the mirror that apt already uses.
debian_mirror() {
    # shellcheck disable=SC2016 # apt expands it.
    own_mirror() { apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p; }
    [[ ${DEBIAN_MIRROR:-$(own_mirror)} ]] || apt_update
    echo "${DEBIAN_MIRROR:-$(own_mirror)}" | grep . || die "apt knows no mirror of Debian; name one in DEBIAN_MIRROR"
}

# conda_forge DIRECTORY PACKAGE...: installs them there.
conda_forge() {
    micromamba create --quiet --yes --root-prefix "$(servers_dir)/mamba" --prefix "$1" \
        --override-channels --channel conda-forge "${@:2}"
}

# cargo_tool CRATE VERSION: builds it, once, and prints the directory that has its program.
cargo_tool() {
    local root
    root=$(cache_dir)/$1-$2
    if [[ ! -x $root/bin/$1 ]]; then
        may_install "$1 $2 in $root"
        say "Building $1 $2 into $root (once)"
        CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --locked --root "$root" --version "$2" "$1" >&2
    fi
    echo "$root/bin"
}

# Prints the version of the Rust on PATH, or "none".
rust_version() {
    local version
    have cargo && version=$(rustc --version 2>/dev/null) || version='rustc none'
    cut -d ' ' -f 2 <<<"$version"
}

# has_rust VERSION: that one or a later one.
has_rust() { [[ $(rust_version) != none ]] && printf '%s\n' "$1" "$(rust_version)" | sort -CV; }

# Call this before anything is installed for a build.
require_rust() {
    local oldest
    oldest=$(manifest rust-version core/Cargo.toml)
    has_rust "$oldest" || die "luhn needs Rust $oldest or later, and found $(rust_version)"
}

# run_cargo SUBCOMMAND [ARGUMENT]...: cargo, with the locked dependencies. pgrx declares that it needs
# Rust 1.96, and builds with 1.95 all the same.
run_cargo() { cargo "$1" --locked --ignore-rust-version "${@:2}"; }

# cargo_for PG_CONFIG SUBCOMMAND [ARGUMENT]...: cargo, for the extension on that server.
cargo_for() {
    # .cargo/config.toml names this directory too, but gives way to the user's own value.
    C_INCLUDE_PATH=${C_INCLUDE_PATH:+$C_INCLUDE_PATH:}$PWD/scripts/include PGRX_PG_CONFIG_PATH=$1 \
        run_cargo "$2" --no-default-features --features "pg$(major_of "$1")" "${@:3}"
}

# Prints the directory for private servers. As root it is a link to where their user can read.
servers_dir() {
    local link
    link=$(target_dir)/servers
    mkdir -p "$(dirname "$link")"
    if ((EUID != 0)); then
        mkdir -p "$link"
    elif [[ ! -O $link ]]; then
        ln -sfT "$(mktemp -d /var/tmp/luhn.XXXXXX)" "$link"
        chmod 755 "$link"
    fi
    realpath "$link"
}

# library PG_CONFIG [FEATURE]: prints the path of a release build for that server. Cargo keeps only its last library, and would
# link again at each change of server or of features, so each is kept until it is stale.
library() {
    local kept facts
    facts="$* $("$1" --version) $(rust_version) ${RUSTFLAGS:-} ${CARGO_BUILD_TARGET:-}"
    kept=$(target_dir)/libraries/$(cksum <<<"$facts" | cut -d ' ' -f 1).so
    if is_stale "$kept" build.rs luhn.control src sql; then
        say "Building luhn $(manifest version) for PostgreSQL $(major_of "$1")${2:+, with $2}"
        cargo_for "$1" build --release --lib --features "${2:-}" >&2
        install -D -m 755 "$(target_dir)/${CARGO_BUILD_TARGET:-.}/release/libluhn.so" "$kept"
    fi
    echo "$kept"
}

# in_scratch [ARGUMENT]...: starts this script again under with-scratch, unless it is there already.
in_scratch() { [[ -n ${LUHN_SCRATCH:-} ]] || exec scripts/with-scratch "$0" "$@"; }
# on_server [ARGUMENT]...: the same under with-server.
on_server() { [[ ${PGHOST:-} == "${LUHN_SCRATCH:-none}/server" ]] || exec scripts/with-server "$0" "$@"; }

sql() { psql -X -q -v ON_ERROR_STOP=1 "$@"; }

# code_blocks LANGUAGE: what is in those blocks of the Markdown on standard input.
code_blocks() { sed -n "/^\`\`\`$1$/,/^\`\`\`$/{/^\`/!p}"; }
