#!/usr/bin/env bats

setup() {
  load helper
  cd "$BATS_TEST_TMPDIR" || return
}

project_make() {
  make -s -C "$ROOT" "$@"
}

# assert_works PREFIX: the installed driver does its main job with the installed files alone.
assert_works() {
  run -1 env PATH=/usr/bin:/bin "$1/bin/impasse" --keep=kept "$1/share/doc/impasse/examples/shop.abs"
  assert_output --partial 'shelf = delivery.get;'
  xmllint --noout --relaxng "$1/share/impasse/schemas/impasse.rng" kept/symexec.xml
}

@test "install puts only impasse on the PATH, and uninstall leaves no file" {
  project_make install BUILD="$BUILD" DESTDIR="$PWD/staged root" PREFIX=/opt/impasse
  prefix="$PWD/staged root/opt/impasse"
  assert_equal "$(ls "$prefix/bin")" impasse
  assert_works "$prefix"
  assert [ -s "$prefix/share/bash-completion/completions/impasse" ]
  assert_equal "$(find "$prefix/share/man/man1" -name 'impasse*.1' | wc -l)" 8
  project_make uninstall DESTDIR="$PWD/staged root" PREFIX=/opt/impasse
  assert_equal "$(find 'staged root' -type f)" ''
}

@test "the Debian package, built from the source archive, works with the sources gone" {
  [[ -z ${IMPASSE_SANITIZER:-} ]] || skip 'the package has a build of its own'
  DEB_BUILD_OPTIONS='noopt nostrip parallel=2' run -0 project_make deb BUILD="$PWD/out"
  version=$(impasse --version | cut -d' ' -f3)
  package=$(echo out/impasse_"$version"_*.deb)
  run -0 dpkg-deb --field "$package" Depends
  assert_output --partial libxml2
  assert_output --partial libz3
  dpkg-deb --extract "$package" root
  rm -r out
  assert_works "$PWD/root/usr"
}
