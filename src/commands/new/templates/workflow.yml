name: CI
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: erlef/setup-beam@v1
        with:
          otp-version: "27"
      # Set the repository variable BEAMTALK_GIT to the git URL that you installed beamtalk from.
      - run: cargo install --locked --git "${BEAMTALK_GIT:?set this repository variable}"
        env:
          BEAMTALK_GIT: ${{ vars.BEAMTALK_GIT }}
      - run: beamtalk fmt-check
      - run: beamtalk lint --locked
      - run: beamtalk build --locked
      - run: beamtalk test --locked
