# Builds every package when a version is tagged, and keeps them as the run's artifacts. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    strategy:
      fail-fast: false
      matrix:
        # What is built on an older Linux also runs on a newer one. A container outlasts GitHub's old runners.
        include:
          - name: windows-zip
            system: ubuntu-latest
            targets: x86_64-pc-windows-gnu
            build: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64 && packaging/build-windows dist
          - name: macos-app
            system: macos-latest
            targets: aarch64-apple-darwin x86_64-apple-darwin
            # An artifact loses its files' permissions, so the app goes inside a zip of its own.
            build: packaging/build-app app && mkdir dist && ditto -c -k --keepParent app/Vlasoscope.app dist/Vlasoscope.zip
          - name: debian-package
            system: ubuntu-latest
            container: rust:bookworm
            build: cargo build --release --locked && packaging/build-deb target/release/vlasoscope dist
          - name: browser-folder
            system: ubuntu-latest
            targets: wasm32-unknown-unknown
            build: packaging/build-web dist
          - name: wheel-linux
            system: ubuntu-latest
            container: rust:bookworm
            build: >-
              apt-get update && apt-get install -y python3-venv && python3 -m venv /tmp/tools &&
              source /tmp/tools/bin/activate && pip install maturin && packaging/build-wheel dist
          - name: wheel-macos
            system: macos-latest
            build: pip install maturin && packaging/build-wheel dist
          - name: wheel-windows
            system: windows-latest
            build: pip install maturin && packaging/build-wheel dist
    steps:
      - uses: actions/checkout@v6
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable --no-self-update && rustup default stable
      - if: matrix.targets
        run: rustup target add ${{ matrix.targets }}
      - run: ${{ matrix.build }}
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error
