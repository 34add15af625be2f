#!/usr/bin/env bash
# Unpacks Debian's Rust into the folder given, for cross builds where rustup cannot add a target.
# It comes with the source of its standard library, which Cargo can then build for any target.
# Installing these packages would remove a system's own Rust, so nothing is installed.
set -euo pipefail
folder=$1

needed_by() { apt-cache depends "$1" | awk -v start="$2" '$1 == "Depends:" && index($2, start) == 1 { print $2 }'; }
library=$(needed_by libstd-rust-web-dev libstd-rust-web-)
[ -n "$library" ] || { echo "apt knows no rustc-web: run apt-get update on Debian 12" >&2; exit 1; }
llvm=$(needed_by "$library" libllvm)

rm -rf "$folder"
mkdir -p "$folder"
cd "$folder"
apt-get download -qq -o APT::Sandbox::User="$(id -un)" \
  rustc-web rust-web-src libstd-rust-web-dev "$library" "$llvm" libedit2 libxml2 libz3-4
for package in *.deb; do dpkg -x "$package" . && rm "$package"; done

# This comes last, so that it marks the folder as complete.
cat >rustc.new <<'WRAPPER'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$(echo "$usr"/lib/*-linux-gnu) exec "$usr/bin/rustc" --sysroot "$usr" "$@"
WRAPPER
chmod +x rustc.new
mv rustc.new rustc
