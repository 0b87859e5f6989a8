# Builds each binary on its own system, tries it there, and drafts a release if all of them pass.
name: release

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
  checks:
    uses: ./.github/workflows/checks.yml

  binary:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-22.04, server: true }
          - { target: aarch64-unknown-linux-gnu, os: ubuntu-22.04-arm, server: true }
          - { target: x86_64-apple-darwin, os: macos-15-intel, server: true }
          - { target: aarch64-apple-darwin, os: macos-15, server: true }
          - { target: x86_64-pc-windows-msvc, os: windows-2022, suffix: .exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    env:
      TARGET: ${{ matrix.target }}
      BINARY: dist/${{ matrix.target }}/dmsh${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno install --frozen
      - run: deno task compile "$TARGET"
      - name: The tag is the version
        if: github.ref_type == 'tag'
        run: test "v$("$BINARY" --version)" = "$GITHUB_REF_NAME"
      - name: Smoke test
        if: ${{ !matrix.server }}
        run: deno task smoke "$BINARY"
      - name: Smoke test, with a server that the binary starts
        if: matrix.server
        run: deno task smoke --server "--local=$RUNNER_TEMP/data" "$BINARY"
      - name: Archive
        run: |
          cp -R LICENSE completions "dist/$TARGET/"
          cd "dist/$TARGET"
          case "$TARGET" in
            *windows*) 7z a "../dmsh-$TARGET.zip" . ;;
            *) tar -czf "../dmsh-$TARGET.tar.gz" ./* ;;
          esac
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/dmsh-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [checks, binary]
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum dmsh-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes dmsh-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
