# Makes a man page from the output of --help, followed by a file of further sections.
#
#   PROGRAM --help | awk -v page=NAME -v version=VERSION -f man.awk - SECTIONS

function escape(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  return "\\&" text
}

function section(name) {
  if (current != name)
    print ".SH " name
  current = name
}

BEGIN {
  command = page
  sub(/-/, " ", command)
  printf ".TH %s 1 \"\" \"impasse %s\" \"User Commands\"\n.nh\n.ad l\n", toupper(page), version
  section("NAME")
  print page " \\- " (page == "impasse" ? "" : "a stage of the ") "deadlock detector for ABS"
}

FILENAME != "-" { print; next }

/^(Usage:|  or:) / {
  section("SYNOPSIS")
  sub(/^(Usage:|  or:) +(impasse )?[a-z]* */, "")
  print ".B " command "\n" escape($0) "\n.br"
  next
}

/^  --/ {
  section("OPTIONS")
  print ".TP\n.B " escape($1)
  $1 = ""
}

{
  if (current == "SYNOPSIS")
    section("DESCRIPTION")
  displayed = current == "DESCRIPTION" && /^ /
  sub(/^ +/, "")
  if (displayed)
    print ".IP\n" escape($0) "\n.PP"
  else if ($0 != "")
    print escape($0)
}
