# For a tag: builds the downloads, attaches them to a release, and publishes the site on GitHub Pages.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  site:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.publish.outputs.page_url }}
    outputs:
      address: ${{ steps.publish.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup target add wasm32-unknown-unknown
      - run: scripts/site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: target/site
      - id: publish
        uses: actions/deploy-pages@v5

  downloads:
    # Their links lead to the site. If that could not be published, they print codes.
    needs: site
    if: ${{ !cancelled() }}
    strategy:
      matrix:
        include:
          - { system: linux, machine: ubuntu-latest, targets: x86_64-unknown-linux-gnu }
          - { system: windows, machine: ubuntu-latest, targets: x86_64-pc-windows-gnu }
          - { system: mac, machine: macos-latest, targets: aarch64-apple-darwin x86_64-apple-darwin }
    runs-on: ${{ matrix.machine }}
    env:
      INSECTARIUM_SITE: ${{ needs.site.outputs.address }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup target add ${{ matrix.targets }}
      - if: matrix.system == 'windows'
        run: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64
      - run: scripts/dist ${{ matrix.system }}
      - uses: actions/upload-artifact@v7
        with:
          name: download-${{ matrix.system }}
          path: target/dist/insectarium-*

  release:
    needs: downloads
    if: ${{ !cancelled() && needs.downloads.result == 'success' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: download-*
          merge-multiple: true
      - run: sha256sum insectarium-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes insectarium-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
