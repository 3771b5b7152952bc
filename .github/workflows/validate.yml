name: Validate

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1" # The rules of both checks change.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hassfest:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Link the manifest to this repository
        run: python3 scripts/lib/release.py --write-manifest
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # HACS reads the repository on GitHub, so nothing can be filled in for it here.
      - name: Until the repository is published, leave out what only its owner can do
        id: unpublished
        run: |
          if ! grep -q '"issue_tracker"' custom_components/virtual_pyranometer/manifest.json; then
            checks="description integration_manifest issues license topics"
            echo "checks=$checks" >>"$GITHUB_OUTPUT"
            echo "::warning::HACS does not check: $checks. See Publishing in docs/development.md."
          fi
      - uses: hacs/action@main
        with:
          category: integration
          comment: false
          ignore: ${{ steps.unpublished.outputs.checks }}
