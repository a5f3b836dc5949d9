#!/usr/bin/env bats

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
  cp -R "$ROOT/examples/." .
}

@test "the models do what their comments say" {
  run -1 impasse --from=main bank.abs
  run -0 impasse bank-fixed.abs
  run -0 impasse --from=main shop.abs
  run -1 impasse shop.abs
}

@test "pipeline: a script stands in for gencontexts" {
  run -1 pipeline/swapped shop.abs
  assert_output --partial 'shelf = delivery.get;'
  impasse --until=interfering shop.abs | pipeline/one-each >contexts.xml
  assert_valid contexts.xml
}

@test "pipeline: an edit of the tasks changes what is searched" {
  EDITOR=true run -1 pipeline/edited shop.abs
  EDITOR="sed -i '/<task .*SupplierImpl.audit/d'" run -0 pipeline/edited shop.abs
}

@test "make: each stage is cached, and a changed model alone is redone" {
  mkdir models
  cp bank-fixed.abs models/a.abs
  cp bank-fixed.abs models/b.abs
  run -0 make -j2 -f make/Makefile MODELS=models
  assert_equal "$(grep -c '^impasse symexec' <<<"$output")" 4
  run -0 make -j2 -f make/Makefile MODELS=models
  assert_equal "$(grep '^impasse ' <<<"$output" | cut -d' ' -f2 | xargs)" 'report report'

  touch -d '1 minute ago' models/* cache/*
  cp shop.abs models/b.abs
  run -2 make -j2 -f make/Makefile MODELS=models
  assert_line --partial 'impasse parse models/b.abs'
  refute_line --partial 'impasse parse models/a.abs'
  assert_output --partial 'shelf = delivery.get;'
}

@test "make: a stage that fails leaves no file that passes for done" {
  mkdir models
  echo 'class {' >models/broken.abs
  run -2 make -f make/Makefile MODELS=models
  assert_equal "$(ls cache)" ''
}

@test "parallel: the shards find the deadlock, and a second run does only those that failed" {
  export PARALLEL_HOME=$PWD/home
  mkdir home flaky
  cat >flaky/impasse <<END
#!/bin/sh
case "\$*" in *--shard=2/3*) exit 2 ;; esac
exec "$BUILD/bin/impasse" "\$@"
END
  chmod +x flaky/impasse
  PATH=$PWD/flaky:$PATH run -2 parallel/shards shop.abs work 3
  run -1 parallel/shards shop.abs work 3
  assert_output --partial 'shelf = delivery.get;'
  assert_equal "$(tail -n +2 work/jobs-of-3.log | cut -f1 | sort | xargs)" '1 2 2 3'
  run -0 parallel/shards bank-fixed.abs work 3
}

# changed_lines SCRIPT: how many lines git shows as changed when sed has edited the model.
changed_lines() {
  sed "$1" "$ROOT/examples/shop.abs" >shop.abs
  impasse --until=symexec shop.abs >shop.impasse.xml
  refute git diff --quiet --no-textconv shop.impasse.xml
  git diff shop.impasse.xml | grep -c '^[-+] ' || true
}

@test "review: a comment changes no line, and a one-line edit a few" {
  git init -q
  review/enable
  impasse --until=symexec shop.abs >shop.impasse.xml
  git add shop.impasse.xml
  run -0 changed_lines '1i// A new first line.
                        s|^    shelf = |    /* moved */ shelf = |'
  assert_output 0
  run -0 changed_lines 's/return 10;/return 12;/'
  assert_output --regexp '^[2-6]$'
}
