name: CI

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # Some tests start and stop servers of their own, so the programs are installed beside them.
    container:
      image: node:20-bookworm
      options: --init --shm-size=1g
    env:
      LANG: C.UTF-8
      CRAX_TEST_NODE20: /usr/local/bin/node
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - name: Install the services
        run: |
          apt-get update -qq
          DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
            chromium mariadb-server nginx postgresql redis-server sqlite3
      - name: Start the services
        run: |
          sed -i 's/scram-sha-256$/trust/' /etc/postgresql/*/main/pg_hba.conf
          service postgresql restart
          service mariadb start
          mariadb -e "create database if not exists test; alter user root@localhost identified by ''"
          service redis-server start
      - name: Run every check
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          .ci/run
