# impasse against the reference explorer, on a few seeded models. `make soak` runs many.

setup() {
  load helper
}

# agrees PROPERTY MODELS [BIN]
agrees() {
  run "$BUILD/tests/differential" --bin="${3:-$BUILD/bin}" --work="$BATS_TEST_TMPDIR" \
    --property="$1" --count="$2" --max-states=400 --max-faults=1
  ((status == 0)) || cat "$BATS_TEST_TMPDIR"/*-*.abs
  ((status == 0)) && [[ $output == "// $2 models, "*" 0 disagree" ]]
}

@test "from main, the deadlocks are those of the reference, and each lies on a cycle" {
  agrees main 100
}

@test "so they are with no cycles to guide the search" {
  agrees unguided 100
}

@test "so they are under each reduction, and under none" {
  agrees reductions 100
}

@test "renaming, reordering, dead code and the old syntax change nothing" {
  agrees disguise 45
}

@test "the default search, and --stuck, give the reference's verdict" {
  agrees default 60
}

@test "one symbolic run finds the deadlocks of all the concrete runs, and no other" {
  agrees symbolic 25
}

@test "contexts find what main finds, with the main block removed" {
  agrees contexts 8
}

@test "the default task set finds what the set of all methods finds" {
  agrees task-set 5
}

@test "--jobs changes no byte" {
  agrees jobs 20
}

@test "about half of the models deadlock, and many of those rarely" {
  run -0 "$BUILD/tests/differential" --print --count=200
  read -r _ _ _ deadlocking _ rare _ <<<"${lines[-1]}"
  assert [ "$deadlocking" -gt 80 ]
  assert [ "$deadlocking" -lt 130 ]
  assert [ "$rare" -gt 15 ]
}

@test "a search that always says 'free' is caught, and its model is shrunk" {
  local bin=$BATS_TEST_TMPDIR/bin
  mkdir "$bin"
  ln -s "$BUILD/bin/parse" "$bin"
  cat >"$bin/symexec" <<'END'
#!/bin/sh
sed 's|</impasse>|<results verdict="free"/>&|' program
END
  chmod +x "$bin/symexec"
  run -1 agrees unguided 20 "$bin"
  assert_output --partial "a deadlock is missed"
  assert [ "$(cat "$BATS_TEST_TMPDIR"/unguided-*.abs | wc -l)" -lt 50 ]
}
