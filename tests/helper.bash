# Loaded by every test file: the assertions, the built programs on PATH, and the sample folders.
bats_require_minimum_version 1.5.0
bats_load_library bats-support
bats_load_library bats-assert

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${IMPASSE_BUILD:-$ROOT/build}
CASES=$ROOT/tests/cases
PATH=$BUILD/bin:$PATH
export ROOT BUILD CASES PATH

# xpath EXPRESSION [FILE]: its value in a document.
xpath() {
  xmllint --xpath "$1" "${2:--}"
}

# assert_valid FILE: the document fits the schema.
assert_valid() {
  xmllint --noout --relaxng "$ROOT/schemas/impasse.rng" "$1"
}
