#!/bin/sh
# Installs Chord Convolver for this user. `./install.sh --uninstall` removes it, and leaves presets.
set -eu

case "$*" in
  "" | --uninstall) ;;
  *) echo "usage: $0 [--uninstall]" >&2; exit 2 ;;
esac

name=$(basename "$(dirname "$0")"/*.clap .clap)
for path in ".clap/$name.clap" ".vst3/$name.vst3" .local/bin/chord-convolver; do
  destination=$HOME/$path
  if [ $# = 0 ]; then
    # A copy that fails leaves the old one whole, and a running DAW keeps the code that it has.
    mkdir -p "${destination%/*}"
    rm -rf "$destination.new"
    cp -R "$(dirname "$0")/${path##*/}" "$destination.new"
    rm -rf "$destination"
    mv "$destination.new" "$destination"
    echo "Installed $destination"
  elif [ -e "$destination" ]; then
    rm -rf "$destination"
    echo "Removed $destination"
  fi
done
[ $# != 0 ] || echo "Have your DAW scan for plugins again."
