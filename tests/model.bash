# For the tests of the front end: each writes its model as $MODEL, in a folder of its own.
# shellcheck disable=SC2154 # bats sets output
load helper

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  MODEL=model.abs
}

# model [TEXT]: the module M, with TEXT or standard input from its second line on.
model() {
  {
    echo 'module M;'
    if (($#)); then printf '%s\n' "$1"; else cat; fi
  } >"$MODEL"
}

# lowers [ARGUMENT]...: parse accepts them (by default $MODEL), and writes out.xml, which both the
# schema and the reader of the later stages accept.
lowers() {
  parse "${@:-$MODEL}" >out.xml
  assert_valid out.xml
  gencontexts --count --task=No.such:1:1 out.xml 2>&1 | grep -q "No.such"
}

# has XPATH, lacks XPATH: whether out.xml has such a node.
has() {
  assert_equal "$1: $(xpath "boolean($1)" out.xml)" "$1: true"
}

lacks() {
  has "not($1)"
}

# refuses TEXT MESSAGE: the module with TEXT has exactly one error, and writes nothing.
refuses() {
  model "$1"
  run -2 parse "$MODEL"
  assert_line --index 0 --partial "$2"
  assert_equal "$(grep -c ': error: ' <<<"$output")" 1
  refute_output --partial '<impasse'
}
