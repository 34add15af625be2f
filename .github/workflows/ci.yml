name: CI

on: [push, pull_request]

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy
      - run: rustup default 1.95.0
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings
      - run: cargo test --workspace
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: chord-convolver-${{ matrix.os }}
          path: target/dist/*.tar.gz

  # The checks in real hosts are written for Debian 12's Ardour.
  hosts:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
