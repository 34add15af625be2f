#!/bin/sh
# A linker for rustc, which tells from the name that it takes gcc's arguments.
# Zig carries the symbol lists of old glibcs, and so can link against one.
exec "$ZIG_PYTHON" -m ziglang cc -target "$ZIG_TARGET" "$@"
