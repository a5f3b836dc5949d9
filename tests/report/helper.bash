# Documents for the tests of report, all made from bank.xml.
BANK=$ROOT/tests/report/bank.xml
# shellcheck disable=SC2034 # for the test files
FORMATS=(text json html sarif junit dot abs)

setup() {
  cd "$BATS_TEST_TMPDIR" || return
}

# up_to SECTION: bank.xml without that section and those after it.
up_to() {
  sed "/^  <$1[ >]/,\$d" "$BANK"
  echo '</impasse>'
}

# with_results ATTRIBUTES [CHILD]...: bank.xml with other results.
with_results() {
  up_to results | sed '$d'
  echo "<results $1>" "${@:2}" '</results></impasse>'
}

# outcome STATUS [ATTRIBUTES]
outcome() {
  echo "<outcome cycle='AccountImpl.pay/get:f' status='$1' ${2:-}/>"
}

the_deadlock() {
  sed -n '/<deadlock /,/<\/deadlock>/p' "$BANK"
}

# with_idle_steps N: bank.xml with N steps of other tasks after each of its two.
with_idle_steps() {
  awk -v count="$1" '{ print } /<\/step>/ {
    for (i = 0; i < count; i++)
      printf "<step task=\"idle%d.credit\" cog=\"idle%d\" method=\"AccountImpl.credit\" " \
        "end=\"return\" line=\"8\"/>\n", ++n, n % 7
  }' "$BANK"
}

# hostile: bank.xml with markup and terminal escapes in its file name, a comment and a string.
hostile() {
  local text='\&lt;/script\&gt;\&lt;b id=\&quot;planted\&quot;\&gt;\&amp;amp; ]]\&gt; %s \&apos;'
  sed -e "s|bank.abs|a $text \&#x9b;31m\&#10;\\\\|" \
    -e "s|COMMENT|$text \\\\x1b]0;title\\\\x07 \\\\x1b[2J \\\\xff \&#x202e;|" \
    -e 's|OWNER|\&lt;/script\&gt;\&lt;b\&gt;\\\&quot; \&amp; ]]\&gt; {0} [a](b) \&#x9b;|' "$BANK"
}

# assert_fits_json_schema FILE
assert_fits_json_schema() {
  /usr/bin/python3 -W ignore -m jsonschema -i "$1" "$ROOT/schemas/report.schema.json"
}
