#!/usr/bin/env bats
# tests/compatibility/VERSION holds what each stage of that release wrote for one model, which has
# a deadlock. Every later release must open these files, so they are never edited or made anew.

STAGES=(parse cycles interfering gencontexts normalize symexec)

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
  RELEASES=("$ROOT"/tests/compatibility/*/)
}

@test "the saved documents fit today's schema" {
  for release in "${RELEASES[@]}"; do
    for stage in "${STAGES[@]}"; do assert_valid "$release$stage.xml"; done
  done
}

@test "from each saved document, today's later stages reach the deadlock" {
  for release in "${RELEASES[@]}"; do
    for i in "${!STAGES[@]}"; do
      cp "$release${STAGES[i]}.xml" document.xml
      for stage in "${STAGES[@]:i+1}"; do
        "$stage" document.xml >next.xml
        mv next.xml document.xml
      done
      run -1 report document.xml
      assert_output --partial 'capacity = taken.get;'
    done
  done
}

@test "report explains each saved document that has no results" {
  for release in "${RELEASES[@]}"; do
    for stage in "${STAGES[@]:1:4}"; do
      run -0 report "$release$stage.xml"
      assert_output --partial NodeImpl.pass
    done
  done
}

@test "saved results still replay, and serve as a baseline" {
  for release in "${RELEASES[@]}"; do
    symexec --replay="${release}symexec.xml" "${release}parse.xml" >replayed.xml
    assert_equal "$(xpath 'string(//results/@verdict)' replayed.xml)" deadlock
    symexec "${release}normalize.xml" >today.xml
    run -0 report --baseline="${release}symexec.xml" today.xml
  done
}
