#!/usr/bin/env bats
# report: the HTML page, as it stands and in a real browser.

load helper
load report/helper

# browse PAGE [FLAG]...: what probe.js finds there.
browse() {
  local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --user-data-dir="$PWD/profile")
  ((EUID != 0)) || flags+=(--no-sandbox)
  { cat "$1" && echo '<script>' && cat "$ROOT/tests/report/probe.js" && echo '</script>'; } >probed.html
  timeout 120 chromium "${flags[@]}" "${@:2}" --dump-dom "file://$PWD/probed.html" 2>/dev/null |
    sed -n '/<body/,$p'
}

need_browser() {
  [[ ! ${IMPASSE_SANITIZER:-} ]] || skip 'the page is the same under a sanitizer'
  command -v chromium >/dev/null || skip 'chromium is not installed'
}

@test "with scripts off, each row links to its line, and nothing is loaded" {
  run -1 report --format=html "$BANK"
  echo "$output" >page.html
  query() { xmllint --html --xpath "$1" page.html 2>/dev/null; }
  assert_equal "$(query 'count(//svg[@class="rows"]/a[substring(@href, 2) = //li/@id])')" 10
  assert_equal "$(query 'string(//li[@class="waits"]/@id)')" L1-6
  assert_equal "$(query 'count(//@src | //link | //@href[not(starts-with(., "#"))])')" 0
  refute_output --regexp 'https?:|@import'
}

@test "keys and clicks step through the source, and hostile text stays text" {
  need_browser
  hostile >hostile.xml
  BANK=hostile.xml with_idle_steps 100 | report --format=html >page.html || (($? == 1))
  run -0 browse page.html
  assert_line 'lanes: a1,a2'
  assert_line 'right: L1-4,L1-5,L1-6'
  assert_line 'left: L1-5'
  assert_line 'said: a1.pay sends a2.credit, line 5'
  assert_line 'button: L1-4'
  assert_line 'graph: L1-8'
  assert_line 'row: L1-6'
  assert_line 'in view: true'
  assert_line 'planted: 0'
  assert_line 'comment: true'
  assert_line 'page: rgb(246, 247, 249)'
}

@test "the page follows a dark theme" {
  need_browser
  report --format=html "$BANK" >page.html || (($? == 1))
  run -0 browse page.html --blink-settings=preferredColorScheme=0
  assert_line 'page: rgb(18, 21, 26)'
}
