# shellcheck shell=bash
# What the test and CI scripts need, and how they get it. They source this file from the project's root.

# With no desktop, Mesa's device-selection layer prints errors that mean nothing.
[[ -n ${XDG_RUNTIME_DIR:-} ]] || export NODEVICE_SELECT=1

TARGET="${CARGO_TARGET_DIR:-$PWD/target}"

# Installs packages on Debian or Ubuntu. Elsewhere it says what is missing, and the script goes on.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "What Debian calls $* seems to be missing; tests that need it will fail." >&2
        return
    fi
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    echo "Installing: apt-get install $*"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "$@" >/dev/null
}

# On Linux with no Vulkan driver, installs lavapipe, which runs on the CPU.
need_adapter() {
    [[ $OSTYPE == linux* ]] || return 0
    if ! { compgen -G '/usr/share/vulkan/icd.d/*.json' || compgen -G '/etc/vulkan/icd.d/*.json'; } >/dev/null ||
        ! compgen -G '/usr/lib/*/libvulkan.so.1' >/dev/null; then
        install_packages mesa-vulkan-drivers libvulkan1
    fi
}

# One test has strace end an update at each step of its writing.
need_strace() {
    [[ $OSTYPE != linux* ]] || command -v strace >/dev/null || install_packages strace
}

need_java() {
    [[ -n ${JAVA_HOME:-} ]] || command -v java >/dev/null || install_packages default-jre-headless
    command -v pgrep >/dev/null || install_packages procps
}

# Enters a virtual environment that has the `test` group of pyproject.toml.
need_python() {
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
    [[ -x $TARGET/venv/bin/pip ]] || python3 -m venv "$TARGET/venv"
    export VIRTUAL_ENV="$TARGET/venv" PATH="$TARGET/venv/bin:$PATH"
    pip install --quiet 'pip>=25.1'
    pip install --quiet --group test
}

# Makes the Python package importable. On Linux its native part comes from one build with the Rust tests. maturin would
# choose other features of the dependencies, and so compile them all a second time.
need_package() {
    need_python
    if [[ $OSTYPE != linux* ]]; then
        maturin develop --locked --quiet
        return
    fi
    PYO3_BUILD_EXTENSION_MODULE=1 cargo build --locked --quiet --workspace --lib --bins --test suite
    install "$TARGET/debug/libsscc_native.so" python/sscc/_native.abi3.so
    export PYTHONPATH="$PWD/python"
}
