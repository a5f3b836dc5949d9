# The smallest models that once showed a fault, or that alone catch a mutant. Each ends in
#
#   // expect OPTIONS: VERDICT [LINES]...
#
# with the lines of the waits of each deadlock, joined by "+".

setup() {
  load helper
}

# Prints a verdict and its deadlocks in one order.
# shellcheck disable=SC2016 # $all is a variable of jq
sorted='(.deadlocks | map(unique | map(tostring) | join("+")) | unique) as $all
  | [.verdict] + $all | join(" ")'

found() {
  report --format=json |
    jq -r ".deadlocks |= map([.waits[] | select(.site) | .line]) | $sorted"
}

wanted() {
  jq -Rr "split(\" \") | {verdict: .[0], deadlocks: .[1:] | map(split(\"+\") | map(tonumber))}
    | $sorted" <<<"$1"
}

# check_each SEARCH: the function SEARCH gets a model and its options, and prints the results.
check_each() {
  local model line count=0
  for model in "$ROOT"/tests/regressions/*.abs; do
    line=$(sed -n 's|^// expect ||p' "$model")
    # shellcheck disable=SC2086 # the options are words
    assert_equal "${model##*/}: $("$1" "$model" ${line%%: *} | found)" \
      "${model##*/}: $(wanted "${line#*: }")"
    count=$((count + 1))
  done
  ((count > 0))
}

guided() {
  impasse --until=symexec --max-deadlocks=1000 --timeout=20 "$@"
}

unreduced() {
  guided --reduction=none "$@"
}

@test "each model has its verdict and its deadlocks" {
  check_each guided
}

@test "and has them with no reduction" {
  check_each unreduced
}
