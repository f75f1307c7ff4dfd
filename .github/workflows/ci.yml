# Every check lives in .ci/run, so that it runs the same way on any machine.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  # The other platforms and the long checks run once a week, and on request.
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

env:
  # In a container the checkout belongs to another user.
  GIT_CONFIG_COUNT: 1
  GIT_CONFIG_KEY_0: safe.directory
  GIT_CONFIG_VALUE_0: "*"

jobs:
  usual:
    name: ${{ matrix.jobs }}
    strategy:
      fail-fast: false
      matrix:
        # Jobs that share a build share a machine.
        jobs:
          - format frozen lints types docs
          - test python corpora conformance
          - released-api packages
          - s390x
          - wasm32
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # The job `frozen` reads the history.
          fetch-depth: 0
      - run: .ci/run ${{ matrix.jobs }}

  long:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    name: ${{ matrix.jobs }}
    strategy:
      fail-fast: false
      matrix:
        jobs: [features portable, rehearsal, aarch64, i686, windows, macos thumbv6m]
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run ${{ matrix.jobs }}
