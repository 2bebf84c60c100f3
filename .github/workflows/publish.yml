name: Publish

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  jsr:
    needs: ci
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: read
      # JSR trusts this token once each package's settings name this repository.
      id-token: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - name: Install the Deno that CI ran
        run: |
          npm ci --prefix .ci
          echo "$PWD/.ci/node_modules/.bin" >> "$GITHUB_PATH"
      - name: Check the tag against the versions, and publish
        run: deno task release "$GITHUB_REF_NAME"
