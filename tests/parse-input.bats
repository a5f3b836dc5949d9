#!/usr/bin/env bats
# Files as people save them, folders, standard input, and the limits.
load model

# same_as_clean: standard input gives the document of clean.abs, positions included.
same_as_clean() {
  parse <clean.abs >expected.xml
  parse >actual.xml
  cmp expected.xml actual.xml
}

write_clean() {
  printf 'module M;\n// d\303\251j\303\240 \342\202\254\n{ String s = "\303\251"; Int n = strlen(s); }\n' >clean.abs
}

@test "every encoding gives the document of the clean file" {
  write_clean
  for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32 UTF-32BE WINDOWS-1252; do
    iconv -f UTF-8 -t "$encoding" clean.abs | same_as_clean
  done
  { printf '\357\273\277'; cat clean.abs; } | same_as_clean
}

@test "every kind of line end gives the document of the clean file" {
  write_clean
  sed 's/$/\r/' clean.abs | same_as_clean
  tr '\n' '\r' <clean.abs | same_as_clean
  head -c -1 clean.abs | same_as_clean
}

@test "columns count characters, and a tab or a no-break space is one" {
  printf 'module M;\n{\t/* \360\237\230\200 */\302\240x = 1; }' | iconv -f UTF-8 -t UTF-16 >"$MODEL"
  run -2 parse "$MODEL"
  assert_line --index 0 "model.abs:2:11: error: unknown variable 'x'"
}

@test "markup and control characters in the source stay text" {
  printf 'module M; // ]]> <a> & \033[31m \\\n{ String s = "<\\"\\n\001>"; }' >'a <b> & c.abs'
  lowers 'a <b> & c.abs'
  has '//source[@file="a <b> & c.abs"]/line[contains(., "]]> <a> & \x1b[31m \\")]'
  assert_equal "$(xpath 'string(//const/@value)' out.xml)" '<"\x0a\x01>'
}

@test "a folder is its .abs files in order, each once" {
  mkdir -p 'my model/sub' 'my model/.hidden'
  echo 'module B; import * from A; { f(); }' >'my model/b.abs'
  echo 'module A; export f; def Int f() = 1;' >'my model/sub/a.abs'
  echo 'junk' | tee 'my model/notes.txt' >'my model/.hidden/c.abs'
  ln -s .. 'my model/sub/loop'
  lowers 'my model' 'my model/b.abs'
  has 'count(//source) = 2 and //source[1][@file="my model/b.abs"]'
}

@test "what cannot be a model is refused with its cause" {
  mkdir empty
  run -2 parse empty
  assert_output 'empty: error: the folder holds no .abs file'
  run -2 parse absent.abs
  assert_output --partial 'absent.abs: error: cannot read it'
  run -2 parse </dev/null
  assert_output --partial '<stdin>:1:1: error: expected a module'
  printf 'module M;\n  \0' >"$MODEL"
  run -2 parse "$MODEL"
  assert_output --partial 'model.abs:2:3: error: a NUL character'
}

repeat() {
  yes "$1" | head -n "$2"
}

@test "nesting is read up to the limit, and refused beyond it" {
  model "{ Int n = $(repeat '1 + (' 900) 1 $(repeat ')' 900); $(repeat '{' 1900) $(repeat '}' 1900) }"
  lowers
  refuses "{ Int n = $(repeat '(' 3000)" 'nested deeper than the limit of 2000'
  refuses "{ Int n = $(repeat '1 +' 3000) 1; }" 'nested deeper than the limit of 2000'
  refuses "$(repeat '{' 3000)" 'nested deeper than the limit of 2000'
}

@test "a long list is no deep expression" {
  model "{ List<Int> l = list[$(repeat '1,' 40000) 1]; }"
  parse "$MODEL" >out.xml
  assert_equal "$(grep -c '<make ' out.xml)" 40002
}

@test "too much input is refused" {
  repeat '// a comment' 1400000 >"$MODEL"
  run -2 parse "$MODEL"
  assert_output --partial 'larger than the limit of 16 MB'
}

@test "a small model that stands for a huge one is refused" {
  refuses "type T0 = Int; $(for i in {0..40}; do echo "type T$((i + 1)) = Pair<T$i, T$i>;"; done)" \
    'this type is beyond the limit'
  refuses "trait T0 = Unit m() { } $(for i in {0..40}; do echo "trait T$((i + 1)) = T$i modifies T$i"; done)" \
    'more methods than the limit'
  refuses 'def Int p(f)(Int x) = p((Int y) => f(y))(x);' 'expands without end'
  refuses "def Int p0(f)(Int x) = f(x);
    $(for i in {0..30}; do echo "def Int p$((i + 1))(f)(Int x) = p$i(f)(p$i(f)(x));"; done)" \
    'expands beyond the limit'
}
