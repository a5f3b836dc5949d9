# The smallest models that once showed a fault, or that catch a mutant. Each ends in
#
#   // expect OPTIONS: VERDICT [LINES]...
#
# with the lines of the waits of each deadlock, joined by "+".

setup() {
  load helper
}

# Prints for each model its name, what it expects, and its report.
search_each() {
  local model line
  for model in "$ROOT"/tests/regressions/*.abs; do
    line=$(sed -n 's|^// expect ||p' "$model")
    printf '"%s" "%s"\n' "${model##*/}" "${line#*: }"
    # shellcheck disable=SC2086 # the options are words
    impasse --format=json --max-deadlocks=1000 --timeout=20 "$@" ${line%%: *} "$model" ||
      (($? != 2)) || echo '{"verdict": "error", "deadlocks": []}'
  done
}

# Prints each model whose report is not as it expects, and last how many there are in all.
mismatches() {
  search_each "$@" | jq -nr '
    [inputs] as $all
    | (range(0; $all | length; 3) | $all[. : . + 3] as [$name, $expected, $report]
      | ($expected | split(" ") | [.[0], (.[1:] | map(split("+") | map(tonumber) | sort) | sort)])
        as $wanted
      | ($report | [.verdict, (.deadlocks | map([.waits[] | select(.site).line] | unique) | unique)])
      | select(. != $wanted) | "\($name): \(.), not \($wanted)"),
      ($all | length / 3)'
}

all_agree() {
  local models=("$ROOT"/tests/regressions/*.abs)
  run -0 mismatches "$@"
  assert_output "${#models[@]}"
}

@test "each model has its verdict and its deadlocks" {
  all_agree
}

@test "and has them with no reduction" {
  all_agree --reduction=none
}

@test "and with no probe, which could hide what another reduction loses" {
  all_agree --reduction=order,symmetry,slice,prune
}
