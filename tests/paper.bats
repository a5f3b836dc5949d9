#!/usr/bin/env bats
# The examples of the paper, with its numbers.

setup() {
  load helper
  load contexts
  cd "$BATS_TEST_TMPDIR" || return
  FIGURES=("$CASES/figure1.abs" "$CASES/figure1-zero.abs")
}

# verdict_of: of the contexts of the document on standard input.
verdict_of() {
  symexec --from=contexts | xpath 'string(//results/@verdict)'
}

@test "register once and getData at most once give three contexts" {
  for model in "${FIGURES[@]}"; do
    run ids <(parse "$model" | gencontexts --task=DB.register:1:1 --task=DB.getData:0:1)
    assert_output $'DB(register)\nDB(getData,register)\nDB(getData)+DB(register)'
  done
}

@test "the superset has six contexts, in three equivalence classes" {
  tasks=(--task=DB.register:0:1 --task=DB.getData:1:1)
  for model in "${FIGURES[@]}"; do
    parse "$model" >program.xml
    assert_equal "$(gencontexts "${tasks[@]}" --superset --count program.xml)" 6
    assert_equal "$(gencontexts "${tasks[@]}" --superset program.xml | ids | wc -l)" 6
    assert_equal "$(gencontexts "${tasks[@]}" --count program.xml)" 3
    run ids <(gencontexts "${tasks[@]}" --superset program.xml | normalize)
    assert_output $'DB(getData)\nDB(getData)+DB(register)\nDB(getData,register)'
  done
}

@test "register, getData and work give two contexts" {
  for model in "${FIGURES[@]}"; do
    run ids <(parse "$model" | gencontexts --task={DB.register,DB.getData,Worker.work}:1:1)
    assert_output $'DB(getData,register)+Worker(work)\nDB(getData)+DB(register)+Worker(work)'
  done
}

@test "Figure 1 has one cycle from main" {
  parse "$CASES/figure1.abs" | cycles --from=main >cycles.xml
  assert_equal "$(xpath 'count(//cycle)' cycles.xml)" 1
  assert_equal "$(xpath 'string(//cycle/@id)' cycles.xml)" DB.register/get:f+Worker.work/get:f
}

@test "Def. 5 infers register, makesConnection and work, each once, for two contexts" {
  for model in "${FIGURES[@]}"; do
    parse "$model" | cycles | interfering --algorithm=paper >tasks.xml
    run xpath '//tasks/task[@min=1][@max=1]/@method' tasks.xml
    assert_equal "$(cut -d'"' -f2 <<<"$output" | LC_ALL=C sort | xargs)" \
      'DB.makesConnection DB.register Worker.work'
    assert_equal "$(xpath 'count(//tasks/task)' tasks.xml)" 3
    run ids <(gencontexts tasks.xml)
    assert_output "DB(makesConnection,register)+Worker(work)
DB(makesConnection)+DB(register)+Worker(work)"
  done
}

@test "with connected = 0 only the context where the DB tasks share a location deadlocks" {
  impasse --until=normalize --algorithm=paper "$CASES/figure1-zero.abs" >both.xml
  run verdict_of < <(sed '/<context id="DB(makesConnection)+/,/<\/context>/d' both.xml)
  assert_output deadlock
  run verdict_of < <(sed '/<context id="DB(makesConnection,/,/<\/context>/d' both.xml)
  assert_output bounded
}

@test "with connected = 0 there is no deadlock without makesConnection" {
  parse "$CASES/figure1-zero.abs" >program.xml
  run verdict_of < <(gencontexts --task={DB.register,Worker.work}:1:1 program.xml)
  assert_output bounded
  run verdict_of < <(gencontexts --task={DB.register,DB.makesConnection,Worker.work}:1:1 program.xml)
  assert_output deadlock
}

@test "the cycle from main gives the paper's tasks, whose contexts hold the hidden deadlock" {
  parse "$CASES/figure1-zero.abs" | cycles --from=main >cycles.xml
  interfering --algorithm=paper cycles.xml >tasks.xml
  assert_equal "$(xpath 'count(//task[@min=1][@max=1])' tasks.xml)" 3
  assert_equal "$(gencontexts --count tasks.xml)" 2
  assert_equal "$(gencontexts tasks.xml | verdict_of)" deadlock
  assert_equal "$(interfering cycles.xml | gencontexts | verdict_of)" deadlock
}

@test "a T_ini may be written by hand, with no cycle" {
  {
    parse "$CASES/figure1-zero.abs" | sed '$d'
    echo '<interfering>'
    printf '<task method="%s" min="1" max="1"/>\n' DB.register DB.makesConnection Worker.work
    echo '</interfering></impasse>'
  } >tasks.xml
  assert_valid tasks.xml
  assert_equal "$(gencontexts --count tasks.xml)" 2
  assert_equal "$(gencontexts tasks.xml | verdict_of)" deadlock
  run -0 report tasks.xml
  assert_line --regexp 'Worker.work +1..1'
}
