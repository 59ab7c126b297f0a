# Builds everything that users download. docs/releasing.md says how to use it.
name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+*"]
  # A rehearsal: it builds and tests the same files, and publishes nothing.
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: release-${{ github.ref }}

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default --no-self-update
      - name: The tag names the version of each package
        if: github.event_name == 'push'
        run: |
          versions=$(
            cargo metadata --no-deps --format-version 1 |
              jq -r '.packages[] | select(.name == "betamill" or .name == "betamill-python") | .version'
            jq -r .version editors/vscode/package.json
          )
          for version in $versions; do
            [ "v$version" = "$GITHUB_REF_NAME" ] || { echo "::error::a package has version $version"; exit 1; }
          done
      - run: cargo test --locked

  binary:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Zig links against an old glibc, so that the program runs on old distributions.
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu, glibc: ".2.28", tool: cargo-zigbuild }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, glibc: ".2.28", tool: cargo-zigbuild }
          - { runner: macos-15-intel, target: x86_64-apple-darwin, tool: cargo }
          - { runner: macos-15, target: aarch64-apple-darwin, tool: cargo }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, tool: cargo }
          - { runner: windows-11-arm, target: aarch64-pc-windows-msvc, tool: cargo }
    runs-on: ${{ matrix.runner }}
    env:
      # A new Windows has no Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      CARGO_TARGET_AARCH64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - name: Set up the Python through which cargo-zigbuild is installed
        if: matrix.tool == 'cargo-zigbuild'
        uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: taiki-e/upload-rust-binary-action@v1
        with:
          bin: betamill
          target: ${{ matrix.target }}${{ matrix.glibc }}
          build-tool: ${{ matrix.tool }}
          locked: true
          archive: betamill-${{ matrix.target }}
          include: README.md,LICENSE-APACHE,LICENSE-MIT
          # Only the job `release` may write, once every file is there.
          dry-run: true
          dry-run-intended: true
      - name: Run the program from its archive
        env:
          ARCHIVE: betamill-${{ matrix.target }}
        run: |
          mkdir unpacked
          if [ "$RUNNER_OS" = Windows ]; then 7z x -ounpacked "$ARCHIVE.zip"; else tar -xf "$ARCHIVE.tar.gz" -C unpacked; fi
          [ "$(unpacked/betamill eval --tier native -e 'S K K p')" = p ]
      - uses: actions/upload-artifact@v6
        with:
          name: file-binary-${{ matrix.target }}
          path: |
            betamill-*.tar.gz
            betamill-*.zip
          if-no-files-found: error

  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The stable ABI makes one wheel do for every Python from 3.10, so the platforms test different ones.
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu, python: "3.10" }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, python: "3.14" }
          - { runner: macos-15-intel, target: x86_64-apple-darwin, python: "3.11" }
          - { runner: macos-15, target: aarch64-apple-darwin, python: "3.14" }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, python: "3.12" }
          - { runner: windows-11-arm, target: aarch64-pc-windows-msvc, python: "3.13" }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: "2_28"
          args: --release --locked --out dist
      - name: Test the wheel as it is installed
        run: |
          python -m pip install dist/*.whl pytest nbclient ipykernel
          [ "$(betamill eval --tier native -e 'S K K p')" = p ]
          python -m pytest python/tests
      - uses: actions/upload-artifact@v6
        with:
          name: file-python-${{ matrix.target }}
          path: dist
          if-no-files-found: error

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          args: --out dist
      - uses: actions/upload-artifact@v6
        with:
          name: file-python-sdist
          path: dist
          if-no-files-found: error

  extension:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - run: npm ci && npm run package
        working-directory: editors/vscode
      - uses: actions/upload-artifact@v6
        with:
          name: file-extension
          path: editors/vscode/*.vsix
          if-no-files-found: error

  site:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update --target wasm32-unknown-unknown
      - run: web/build betamill-site && zip -r betamill-site.zip betamill-site
      - uses: actions/upload-artifact@v6
        with:
          name: file-site
          path: betamill-site.zip
          if-no-files-found: error
      - uses: actions/upload-pages-artifact@v5
        with:
          path: betamill-site

  release:
    if: github.event_name == 'push'
    needs: [check, binary, wheel, sdist, extension, site]
    runs-on: ubuntu-24.04
    permissions:
      contents: write # To make the release.
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: file-*
          merge-multiple: true
          path: files
      - name: Make a draft with every file
        working-directory: files
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sums=$(sha256sum -- *)
          echo "$sums" >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*

  pages:
    if: vars.PUBLISH_SITE == 'true'
    needs: release
    runs-on: ubuntu-24.04
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    permissions:
      pages: write # To deploy.
      id-token: write # To prove where the deployment comes from.
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  pypi:
    if: vars.PUBLISH_PYPI == 'true'
    needs: release
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write # For trusted publishing, which needs no stored token.
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: file-python-*
          merge-multiple: true
          path: dist
      - uses: pypa/gh-action-pypi-publish@release/v1
